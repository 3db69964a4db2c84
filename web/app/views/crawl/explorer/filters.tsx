import { ListFilter, X } from 'lucide-react';
import { type ReactNode, useRef, useState } from 'react';
import type { Condition } from '../../../api/filter.ts';
import type { Field } from '../../../api/types.ts';
import { Button } from '../../../ui/button.tsx';
import { Dialog } from '../../../ui/dialog.tsx';
import { Chooser } from '../../../ui/inputs.tsx';
import { useSelection } from '../rows/selection.ts';
import { ConditionForm } from './condition-form.tsx';
import { wordsFor } from './tests.ts';

const JOINTS = [
  ['and', 'Match all'],
  ['or', 'Match any'],
] as const;

interface FiltersProps {
  readonly fields: readonly Field[];
  readonly presets?: Readonly<Record<string, Condition>>;
}

/** The conditions as chips, each of which can be changed or removed. */
export function Filters({ fields, presets = {} }: FiltersProps): ReactNode {
  const [{ conditions, joint }, select] = useSelection();
  /** The place of the condition in the dialog: one past the last, for a new one. */
  const [edited, setEdited] = useState<number | null>(null);
  const adder = useRef<HTMLButtonElement>(null);
  // The button that was pressed is about to go, and would take the focus with it.
  const replaceAll = (next: readonly Condition[]): void => {
    adder.current?.focus();
    select({ conditions: next });
  };
  const chips = conditions.map((condition, at) => {
    const words = wordsFor(
      condition,
      fields.find(({ name }) => name === condition[0]),
    );
    return (
      <span key={condition.join()} className="chip">
        <button type="button" className="bare clipped" aria-haspopup="dialog" onClick={() => setEdited(at)}>
          <strong>{words[0]}</strong> {words[1]} <strong>{words[2]}</strong>
        </button>
        <button
          type="button"
          className="bare"
          aria-label={`Remove the filter ${words.join(' ')}`}
          onClick={() => replaceAll(conditions.toSpliced(at, 1))}
        >
          <X />
        </button>
      </span>
    );
  });
  const suggestions = Object.entries(presets).map(([name, condition]) => (
    <button key={name} type="button" className="bare preset" onClick={() => replaceAll([condition])}>
      {name}
    </button>
  ));
  return (
    <>
      <Button ref={adder} icon={ListFilter} aria-haspopup="dialog" onClick={() => setEdited(conditions.length)}>
        Add a filter
      </Button>
      {conditions.length > 1 && (
        <Chooser
          aria-label="How filters combine"
          value={joint}
          choices={JOINTS}
          onChange={({ target }) => select({ joint: target.value === 'or' ? 'or' : 'and' })}
        />
      )}
      {conditions.length > 0 ? chips : suggestions}
      {edited !== null && (
        <Dialog title={conditions[edited] ? 'Change the filter' : 'Add a filter'} onClose={() => setEdited(null)}>
          <ConditionForm
            fields={fields}
            initial={conditions[edited]}
            onDone={(condition) => select({ conditions: conditions.toSpliced(edited, 1, condition) })}
          />
        </Dialog>
      )}
    </>
  );
}
