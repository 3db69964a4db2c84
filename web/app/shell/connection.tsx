import { Unplug } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import { cache } from '../api/cache.ts';
import { connection } from '../api/client.ts';
import { refreshSession } from '../api/session.ts';
import { useSignal } from '../ui/signal.ts';

const RETRY_MS = 2000;

/** Says when the server is out of reach, and catches up when it is back. */
export function ConnectionNotice(): ReactNode {
  const state = useSignal(connection);
  useEffect(() => {
    if (state === 'shut_out') void refreshSession();
    if (state !== 'unreachable') return;
    const timer = setInterval(refreshSession, RETRY_MS);
    return () => {
      clearInterval(timer);
      void cache.refetchQueries({ type: 'active', predicate: (query) => query.state.status === 'error' });
    };
  }, [state]);
  if (state !== 'unreachable') return null;
  return (
    <div className="toasts above" role="alert">
      <div className="toast" data-tone="warning">
        <Unplug />
        <p>The connection to the server is lost. Trying again…</p>
      </div>
    </div>
  );
}
