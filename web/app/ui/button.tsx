import { LoaderCircle, type LucideIcon } from 'lucide-react';
import type { ComponentProps, ReactNode } from 'react';
import { useAction } from '../api/cache.ts';
import { announceError } from './toasts.tsx';

export interface ButtonProps extends ComponentProps<'button'> {
  readonly kind?: 'primary' | 'plain' | 'quiet' | 'danger';
  readonly icon?: LucideIcon;
  /** The name of a button that shows only its icon, or that needs more words than it shows. */
  readonly label?: string;
  readonly isBusy?: boolean;
}

/** One that is busy or disabled stays in the tab order, so that the focus is not lost. */
export function Button({ kind = 'plain', icon, label, isBusy, disabled, children, ...rest }: ButtonProps): ReactNode {
  const Icon = isBusy ? LoaderCircle : icon;
  const isOff = isBusy || disabled;
  return (
    <button
      type="button"
      className={children ? 'button' : 'button square'}
      data-kind={kind}
      aria-label={label}
      aria-disabled={isOff}
      title={children ? undefined : label}
      {...rest}
      onClick={isOff ? (event) => event.preventDefault() : rest.onClick}
    >
      {Icon && <Icon className={isBusy ? 'spinning' : undefined} />}
      {children}
    </button>
  );
}

/** Does something at once, and says so if that fails. */
export function ActionButton({ act, ...rest }: ButtonProps & { act: () => Promise<unknown> }): ReactNode {
  const action = useAction(act, announceError);
  return <Button {...rest} isBusy={action.isPending} onClick={() => action.mutate()} />;
}
