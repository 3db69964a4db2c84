import { Archive, ArchiveRestore } from 'lucide-react';
import type { ReactNode } from 'react';
import type { TableName } from '../../../../shared/query/catalogue.ts';
import { isMoving, pilot } from '../../api/crawls.ts';
import { may, useViewer } from '../../api/session.ts';
import type { Crawl } from '../../api/types.ts';
import { ActionButton } from '../../ui/button.tsx';
import { Empty, Notice } from '../../ui/states.tsx';
import { useAudit } from './audit.ts';

function explanationOf({ status }: Crawl): string {
  if (status === 'unarchiving') return 'Its pages and links are on their way back.';
  if (status === 'done') return 'Its pages are here, but its links must be restored before they can be shown.';
  return 'Its score, problems and report are still here. Restore it to look at its pages and links.';
}

function Restore({ crawl }: { crawl: Crawl }): ReactNode {
  if (!may(useViewer(), 'projects:write')) return null;
  return (
    <ActionButton icon={ArchiveRestore} disabled={isMoving(crawl)} act={() => pilot(crawl, 'unarchive')}>
      Restore
    </ActionButton>
  );
}

export function ArchiveNotice(): ReactNode {
  const { crawl } = useAudit();
  if (crawl.link_status === 'live') return null;
  return (
    <Notice tone="info" action={<Restore crawl={crawl} />}>
      <strong>This crawl is archived.</strong> {explanationOf(crawl)}
    </Notice>
  );
}

/** Shows `children`, unless the table that they read is in the archive. */
export function Needs({ table, children }: { table: TableName; children: ReactNode }): ReactNode {
  const { crawl } = useAudit();
  if (crawl.status === 'done' && (table !== 'links' || crawl.link_status === 'live')) return children;
  return (
    <div className="card">
      <Empty icon={Archive} title="This crawl is archived" action={<Restore crawl={crawl} />}>
        {explanationOf(crawl)}
      </Empty>
    </div>
  );
}
