import { CircleAlert, CircleCheck, X } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import { Signal, useSignal } from './signal.ts';

const SHOWN_MS = 5000;
const latest = new Signal<{ readonly text: string; readonly tone: 'good' | 'error' } | null>(null);

export function announce(text: string): void {
  latest.set({ text, tone: 'good' });
}

/** It stays until it is dismissed. */
export function announceError({ message }: Error): void {
  latest.set({ text: message, tone: 'error' });
}

export function Toasts(): ReactNode {
  const toast = useSignal(latest);
  useEffect(() => {
    if (toast?.tone !== 'good') return;
    const timer = setTimeout(() => latest.set(null), SHOWN_MS);
    return () => clearTimeout(timer);
  }, [toast]);
  return (
    <div className="toasts" role="status">
      {toast && (
        <div className="toast" data-tone={toast.tone}>
          {toast.tone === 'good' ? <CircleCheck /> : <CircleAlert />}
          <p>{toast.text}</p>
          <button type="button" className="bare" aria-label="Dismiss" onClick={() => latest.set(null)}>
            <X />
          </button>
        </div>
      )}
    </div>
  );
}
