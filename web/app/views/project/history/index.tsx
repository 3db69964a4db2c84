import { Archive, Trash2, Waypoints } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { formatCount } from '../../../../../shared/text/strings.ts';
import { request } from '../../../api/client.ts';
import { hasEnded, pilot } from '../../../api/crawls.ts';
import { may, useViewer } from '../../../api/session.ts';
import type { Crawl, ProjectReply } from '../../../api/types.ts';
import { formatDuration, formatTime, NOTHING } from '../../../text/format.ts';
import { Gauge } from '../../../ui/charts.tsx';
import { Confirm } from '../../../ui/dialog.tsx';
import { Empty } from '../../../ui/states.tsx';
import { type Column, Pager, Table, usePaged } from '../../../ui/table.tsx';
import { CrawlBadge, CrawlFindings, CrawlScore } from '../../crawl/glance.tsx';

const PAGE_SIZE = 15;

function Tools({ crawl }: { crawl: Crawl }): ReactNode {
  const name = `the crawl of ${formatTime(crawl.created_at)}`;
  return (
    <>
      {crawl.status === 'done' && crawl.link_status === 'live' && (
        <Confirm
          button={{ kind: 'quiet', icon: Archive, label: `Archive ${name}` }}
          title="Archive this crawl?"
          submit="Archive"
          kind="primary"
          act={() => pilot(crawl, 'archive')}
        >
          Its pages and links move to cheaper storage, until you restore them. Its score and report stay.
        </Confirm>
      )}
      <Confirm
        button={{ kind: 'quiet', icon: Trash2, label: `Delete ${name}` }}
        title="Delete this crawl?"
        submit="Delete the crawl"
        act={() => request('DELETE', `/crawls/${crawl.id}`)}
      >
        All that {name} stored goes for good.{!hasEnded(crawl) && ' It is cancelled first.'}
      </Confirm>
    </>
  );
}

const COLUMNS: readonly Column<Crawl>[] = [
  {
    name: 'Score',
    cell: (crawl) => (crawl.state === 'done' ? <CrawlScore crawl={crawl} /> : <Gauge size="small" score={null} />),
  },
  {
    name: 'Started',
    className: 'main',
    cell: ({ id, created_at, crawl_config }) => (
      <>
        <Link href={`/crawls/${id}`}>{formatTime(created_at)}</Link>
        {crawl_config.id !== null && <small dir="auto">{crawl_config.name}</small>}
      </>
    ),
  },
  { name: 'State', cell: (crawl) => <CrawlBadge crawl={crawl} /> },
  { name: 'Findings', className: 'wide', cell: (crawl) => crawl.state === 'done' && <CrawlFindings crawl={crawl} /> },
  { name: 'URLs', className: 'number wide', cell: ({ fetched_urls }) => formatCount(fetched_urls) },
  {
    name: 'Took',
    className: 'number wide',
    cell: ({ created_at, ended_at }) => (ended_at === null ? NOTHING : formatDuration(ended_at - created_at)),
  },
];
const TOOLS: Column<Crawl> = { name: 'Actions', className: 'tools', cell: (crawl) => <Tools crawl={crawl} /> };

export function History({ crawls }: ProjectReply): ReactNode {
  const [shown, pager] = usePaged(crawls, PAGE_SIZE);
  const columns = may(useViewer(), 'projects:write') ? [...COLUMNS, TOOLS] : COLUMNS;
  return (
    <>
      <div className="card flush">
        {crawls.length > 0 ? (
          <Table label="Crawls" columns={columns} items={shown} keyOf={({ id }) => id} />
        ) : (
          <Empty icon={Waypoints} title="No crawls yet">
            Each crawl of this site is listed here with its score, so that you can see it improve.
          </Empty>
        )}
      </div>
      <Pager {...pager} />
    </>
  );
}
