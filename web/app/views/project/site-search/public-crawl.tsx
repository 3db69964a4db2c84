import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { counted } from '../../../../../shared/text/strings.ts';
import { useRecords } from '../../../api/cache.ts';
import { formatTime } from '../../../text/format.ts';
import { Card, Facts } from '../../../ui/card.tsx';
import { Loaded, Notice } from '../../../ui/states.tsx';

interface NamedCrawl {
  readonly id: string;
  readonly created_at: number;
}

interface Standing {
  readonly enabled: boolean;
  readonly crawl: (NamedCrawl & { readonly pages: number | null }) | null;
  readonly passed_over: readonly (NamedCrawl & { readonly reason: string })[];
}

const INDEXING_POLL_MS = 2000;

function CrawlLink({ id, created_at }: NamedCrawl): ReactNode {
  return (
    <Link href={`/crawls/${id}`}>
      crawl {id} of {formatTime(created_at)}
    </Link>
  );
}

function Chosen({ enabled, crawl }: Standing): ReactNode {
  if (crawl === null)
    return (
      <Notice tone={enabled ? 'warning' : 'info'}>
        Visitors {enabled ? 'find' : 'would find'} nothing yet. Crawl the site from its home page, without a login.
      </Notice>
    );
  const size = crawl.pages === null ? enabled && ', which is being indexed' : `, with ${counted(crawl.pages, 'page')}`;
  return (
    <Notice tone={enabled ? 'good' : 'info'}>
      Visitors {enabled ? 'search' : 'would search'} <CrawlLink {...crawl} />
      {size}.
    </Notice>
  );
}

/** Says which crawl is public, and why each newer one is not. */
export function PublicCrawl({ projectId }: { projectId: string }): ReactNode {
  const query = useRecords<{ public_search: Standing }>(
    `/projects/${projectId}/public_search`,
    ({ public_search: { enabled, crawl } }) => enabled && crawl?.pages === null && INDEXING_POLL_MS,
  );
  return (
    <Loaded query={query}>
      {({ public_search: standing }) => (
        <>
          <Chosen {...standing} />
          {standing.passed_over.length > 0 && (
            <Card title="Passed over" hint="You can search these crawls yourself. Visitors cannot.">
              <Facts facts={standing.passed_over.map((one) => [<CrawlLink key={one.id} {...one} />, one.reason])} />
            </Card>
          )}
        </>
      )}
    </Loaded>
  );
}
