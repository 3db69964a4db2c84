import type { UseQueryResult } from '@tanstack/react-query';
import { CircleAlert, CircleCheck, Compass, Info, type LucideIcon, RotateCw, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { ApiError } from '../api/client.ts';
import type { Tone } from '../text/tones.ts';
import { Button } from './button.tsx';

const NOTICE_ICONS = { error: CircleAlert, warning: TriangleAlert, good: CircleCheck, info: Info, muted: Info };

interface MessageProps {
  readonly children?: ReactNode;
  /** The next step. */
  readonly action?: ReactNode;
}

export function Notice({ tone, children, action }: MessageProps & { tone: Tone }): ReactNode {
  const Icon = NOTICE_ICONS[tone];
  return (
    <div className="notice" data-tone={tone} role={tone === 'error' ? 'alert' : undefined}>
      <Icon />
      <div>{children}</div>
      {action && <div className="actions">{action}</div>}
    </div>
  );
}

interface EmptyProps extends MessageProps {
  readonly icon: LucideIcon;
  readonly title: string;
  readonly tone?: Tone;
}

export function Empty({ icon: Icon, title, tone = 'muted', children, action }: EmptyProps): ReactNode {
  return (
    <div className="empty">
      <span className="emblem" data-tone={tone}>
        <Icon />
      </span>
      <h2>{title}</h2>
      {children && <p>{children}</p>}
      {action && <div className="actions">{action}</div>}
    </div>
  );
}

export function Loading(): ReactNode {
  return (
    <div className="loading" role="status" aria-label="Loading" aria-busy>
      <span />
      <span />
      <span />
    </div>
  );
}

export function Missing({ children = 'The address may be mistyped.' }: MessageProps): ReactNode {
  const home = (
    <Link href="/" className="button">
      Go to your projects
    </Link>
  );
  return (
    <Empty icon={Compass} title="There is nothing here" action={home}>
      {children}
    </Empty>
  );
}

export function Failure({ error, retry }: { error: Error; retry: () => unknown }): ReactNode {
  const status = error instanceof ApiError ? error.status : 0;
  if (status === 404) return <Missing>{error.message} It may have been deleted, or be someone else’s.</Missing>;
  const again = (
    <Button icon={RotateCw} onClick={() => retry()}>
      Try again
    </Button>
  );
  return (
    <div role="alert">
      <Empty icon={CircleAlert} tone="error" title="This could not be shown" action={status !== 400 && again}>
        {error.message}
      </Empty>
    </div>
  );
}

interface LoadedProps<Data> {
  readonly query: UseQueryResult<Data>;
  readonly children: (data: Data) => ReactNode;
  /** Put around the waiting and the failed state, where those need a frame that the content brings itself. */
  readonly frame?: (state: ReactNode) => ReactNode;
}

/** Shows a query's data once it is there. What has loaded outlasts a failure to refresh it, unless it is gone. */
export function Loaded<Data>({ query, children, frame = (state) => state }: LoadedProps<Data>): ReactNode {
  const { data, error, refetch } = query;
  const isGone = error instanceof ApiError && error.status === 404;
  if (data !== undefined && !isGone) return children(data);
  return frame(error ? <Failure error={error} retry={refetch} /> : <Loading />);
}
