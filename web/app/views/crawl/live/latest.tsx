import type { ReactNode } from 'react';
import { useRecords } from '../../../api/cache.ts';
import type { Crawl } from '../../../api/types.ts';
import { formatMs } from '../../../text/format.ts';
import { withinSite } from '../../../text/urls.ts';
import { Card } from '../../../ui/card.tsx';
import { Table } from '../../../ui/table.tsx';
import { Answer } from '../rows/answer.tsx';

const SHOWN = 12;

interface LatestPage {
  readonly url: string;
  readonly fetch_status: string;
  readonly status_code: number | null;
  readonly title: string | null;
  readonly load_time: number | null;
}

export function LatestPages({ crawl, pollMs }: { crawl: Crawl; pollMs: number }): ReactNode {
  const pages = useRecords<{ pages: LatestPage[] }>(`/crawls/${crawl.id}/live`, () => pollMs).data?.pages ?? [];
  if (pages.length === 0) return <Card title="Latest pages" hint="They appear here as they are fetched." />;
  return (
    <Card title="Latest pages">
      <Table
        label="Latest pages"
        items={pages.slice(0, SHOWN)}
        keyOf={({ url }) => url}
        columns={[
          { name: 'Status', cell: (page) => <Answer row={{ ...page }} /> },
          { name: 'URL', className: 'share clipped', cell: ({ url }) => withinSite(url, crawl.crawl_config.start_url) },
          { name: 'Title', className: 'share clipped wide', cell: ({ title }) => <bdi>{title}</bdi> },
          { name: 'Time', className: 'number', cell: ({ load_time }) => formatMs(load_time) },
        ]}
      />
    </Card>
  );
}
