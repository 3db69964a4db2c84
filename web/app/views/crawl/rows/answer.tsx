import type { ReactNode } from 'react';
import type { Row } from '../../../api/types.ts';
import { FAILURE_NAMES } from '../../../text/statuses.ts';
import { Badge, StatusBadge } from '../../../ui/badges.tsx';

/** A URL's status, or why it has none. */
export function Answer({ row: { status_code, fetch_status } }: { row: Row }): ReactNode {
  if (typeof status_code === 'number') return <StatusBadge code={status_code} />;
  const failure = FAILURE_NAMES[String(fetch_status)];
  return <Badge tone={failure ? 'error' : 'muted'}>{failure ?? 'Not requested'}</Badge>;
}
