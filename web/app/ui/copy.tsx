import { Check, Copy } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import { Button, type ButtonProps } from './button.tsx';
import { announceError } from './toasts.tsx';

const CONFIRMED_MS = 2000;

export function CopyButton({ text, label, icon = Copy, ...rest }: ButtonProps & { text: () => string }): ReactNode {
  const [isCopied, setCopied] = useState(false);
  useEffect(() => {
    if (!isCopied) return;
    const timer = setTimeout(() => setCopied(false), CONFIRMED_MS);
    return () => clearTimeout(timer);
  }, [isCopied]);
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(text());
      setCopied(true);
    } catch {
      announceError(new Error('The browser did not allow copying. Select the text, and copy it yourself.'));
    }
  };
  return <Button {...rest} icon={isCopied ? Check : icon} label={isCopied ? 'Copied' : label} onClick={copy} />;
}

/** Text that is there to be pasted somewhere else. */
export function Snippet({ label, text }: { label: string; text: string }): ReactNode {
  return (
    <div className="snippet">
      <code>{text}</code>
      <CopyButton kind="quiet" label={`Copy ${label}`} text={() => text} />
    </div>
  );
}
