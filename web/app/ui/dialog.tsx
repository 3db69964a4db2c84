import { X } from 'lucide-react';
import { createContext, type ReactNode, use, useId, useLayoutEffect, useRef, useState } from 'react';
import { createPortal } from 'react-dom';
import { Button, type ButtonProps } from './button.tsx';
import { Form, type FormProps } from './form.tsx';

const CloseContext = createContext<() => void>(() => {});

interface DialogProps {
  readonly title: string;
  readonly onClose: () => void;
  readonly children: ReactNode;
}

/** Open for as long as it is rendered. The browser keeps the focus inside it, and gives that back afterwards. */
export function Dialog({ title, onClose, children }: DialogProps): ReactNode {
  const ref = useRef<HTMLDialogElement>(null);
  const id = useId();
  useLayoutEffect(() => {
    const dialog = ref.current;
    dialog?.showModal();
    return () => dialog?.close();
  }, []);
  return createPortal(
    <dialog ref={ref} aria-labelledby={id} onClose={onClose}>
      <h2 id={id}>{title}</h2>
      <CloseContext value={onClose}>{children}</CloseContext>
      <Button kind="quiet" icon={X} label="Close" onClick={onClose} />
    </dialog>,
    document.body,
  );
}

export interface DialogButtonProps extends Pick<DialogProps, 'title' | 'children'> {
  readonly button: ButtonProps;
}

export function DialogButton({ button, title, children }: DialogButtonProps): ReactNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <Button {...button} aria-haspopup="dialog" onClick={() => setOpen(true)} />
      {isOpen && (
        <Dialog title={title} onClose={() => setOpen(false)}>
          {children}
        </Dialog>
      )}
    </>
  );
}

/** A form that closes its dialog when it succeeds. */
export function DialogForm({ onSubmit, dismiss = 'Cancel', ...rest }: FormProps & { dismiss?: string }): ReactNode {
  const close = use(CloseContext);
  return (
    <Form
      {...rest}
      aside={<Button onClick={close}>{dismiss}</Button>}
      onSubmit={async (values, form) => {
        await onSubmit(values, form);
        close();
      }}
    />
  );
}

interface ConfirmProps extends DialogButtonProps {
  readonly submit: string;
  readonly kind?: ButtonProps['kind'];
  readonly act: () => Promise<unknown>;
}

/** Asks before something that cannot be undone. `children` say what will happen. */
export function Confirm({ button, title, submit, kind = 'danger', act, children }: ConfirmProps): ReactNode {
  return (
    <DialogButton button={button} title={title}>
      <DialogForm submit={submit} kind={kind} dismiss="Go back" onSubmit={act}>
        {/* The focus starts here, so that a stray Enter confirms nothing. */}
        <p tabIndex={-1}>{children}</p>
      </DialogForm>
    </DialogButton>
  );
}
