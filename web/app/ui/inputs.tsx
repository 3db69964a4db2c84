import { Search } from 'lucide-react';
import { type ComponentProps, type ReactNode, use, useId } from 'react';
import { ProblemsContext } from './form.tsx';

interface Labelled {
  readonly name: string;
  readonly label: string;
  readonly hint?: ReactNode;
}

interface Wiring {
  readonly id: string;
  readonly name: string;
  readonly 'aria-invalid': boolean;
  readonly 'aria-describedby': string;
}

interface FrameProps extends Labelled {
  readonly className?: string;
  readonly children: (wiring: Wiring) => ReactNode;
}

/** Ties a control to its label, its hint, and the problem that the form has with it. */
function Frame({ name, label, hint, className = 'field', children }: FrameProps): ReactNode {
  const id = useId();
  const problem = use(ProblemsContext).get(name);
  return (
    <div className={className}>
      <label htmlFor={id}>{label}</label>
      {children({ id, name, 'aria-invalid': problem !== undefined, 'aria-describedby': `${id}-note` })}
      <div id={`${id}-note`} className="note">
        {problem && <p role="alert">{problem}</p>}
        {hint && <p>{hint}</p>}
      </div>
    </div>
  );
}

/** Names, URLs and patterns are no prose. */
const VERBATIM = { spellCheck: false, autoCapitalize: 'off', autoCorrect: 'off' } as const;

export function Input({ name, label, hint, ...rest }: Labelled & ComponentProps<'input'>): ReactNode {
  return <Frame {...{ name, label, hint }}>{(wiring) => <input {...VERBATIM} {...wiring} {...rest} />}</Frame>;
}

export function TextArea({ name, label, hint, ...rest }: Labelled & ComponentProps<'textarea'>): ReactNode {
  return <Frame {...{ name, label, hint }}>{(wiring) => <textarea {...VERBATIM} {...wiring} {...rest} />}</Frame>;
}

export function Checkbox({ name, label, hint, ...rest }: Labelled & ComponentProps<'input'>): ReactNode {
  return (
    <Frame {...{ name, label, hint }} className="field check">
      {(wiring) => <input type="checkbox" {...wiring} {...rest} />}
    </Frame>
  );
}

/** Each value with its words. */
export type Choices = readonly (readonly [value: string, label: string])[];

type ChooserProps = ComponentProps<'select'> & { readonly choices: Choices };

/** A bare `select`, for a toolbar or a table. It needs an `aria-label`. */
export function Chooser({ choices, ...rest }: ChooserProps): ReactNode {
  return (
    <select className="chooser" {...rest}>
      {choices.map(([value, words]) => (
        <option key={value} value={value}>
          {words}
        </option>
      ))}
    </select>
  );
}

export function Select({ name, label, hint, ...rest }: Labelled & ChooserProps): ReactNode {
  return <Frame {...{ name, label, hint }}>{(wiring) => <Chooser {...wiring} {...rest} />}</Frame>;
}

interface SearchBoxProps {
  readonly label: string;
  readonly value: string;
  readonly onChange: (text: string) => void;
  readonly onEnter?: () => void;
}

export function SearchBox({ label, value, onChange, onEnter }: SearchBoxProps): ReactNode {
  return (
    <div className="search-box">
      <Search />
      <input
        type="search"
        aria-label={label}
        placeholder={label}
        value={value}
        onChange={({ target }) => onChange(target.value)}
        onKeyDown={(event) => {
          // While a word is being composed, as in Japanese, Enter only chooses it.
          if (event.key !== 'Enter' || event.nativeEvent.isComposing) return;
          event.preventDefault();
          onEnter?.();
        }}
        {...VERBATIM}
      />
    </div>
  );
}

/** Whether each word of `wanted` is somewhere in `texts`. */
export function isFound(wanted: string, ...texts: readonly string[]): boolean {
  const all = texts.join(' ').toLowerCase();
  return wanted
    .toLowerCase()
    .split(/\s+/)
    .every((word) => all.includes(word));
}
