import { useQuery } from '@tanstack/react-query';
import { SearchX } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { counted } from '../../../../../shared/text/strings.ts';
import { ApiError, request } from '../../../api/client.ts';
import { Card } from '../../../ui/card.tsx';
import { Empty, Loaded, Notice } from '../../../ui/states.tsx';
import { Pager } from '../../../ui/table.tsx';
import { useAudit } from '../audit.ts';

const SIZE = 20;
/** The API pages no further. */
const REACH = 10_000;

interface Hit {
  readonly url: string;
  readonly title: string;
  /** Plain and matched text in turn. */
  readonly excerpt: readonly string[];
}

interface Found {
  readonly total: number;
  readonly partial: boolean;
  readonly results: readonly Hit[];
}

function Result({ url, title, excerpt }: Hit): ReactNode {
  const { pageHref, shorten } = useAudit();
  return (
    <li>
      <Link href={pageHref(url)}>
        <bdi>{title || shorten(url)}</bdi>
      </Link>
      <small className="quiet">{shorten(url)}</small>
      <p dir="auto">
        {[...excerpt.entries()].map(([at, part]) => (at % 2 === 1 ? <mark key={at}>{part}</mark> : part))}
      </p>
    </li>
  );
}

export function Results({
  query,
  page,
  onTurn,
}: {
  query: string;
  page: number;
  onTurn: (page: number) => void;
}): ReactNode {
  const parameters = new URLSearchParams({ q: query, limit: String(SIZE), offset: String((page - 1) * SIZE) });
  const path = `/crawls/${useAudit().crawl.id}/search?${parameters}`;
  const isBuilding = (error: unknown): boolean => error instanceof ApiError && error.code === 'index_building';
  const found = useQuery({
    queryKey: ['results', path],
    queryFn: ({ signal }) => request<Found>('GET', path, undefined, signal),
    staleTime: Number.POSITIVE_INFINITY,
    retry: (_, error) => isBuilding(error),
    retryDelay: 1000,
  });
  if (found.error instanceof ApiError && found.error.code === 'bad_query')
    return <Notice tone="error">{found.error.message}</Notice>;
  return (
    <>
      {isBuilding(found.failureReason) && (
        <Notice tone="info">This crawl is being indexed, which is done once. The results will follow.</Notice>
      )}
      <Loaded query={found}>
        {({ total, partial, results }) =>
          total === 0 ? (
            <div className="card" role="status">
              <Empty icon={SearchX} title="No page says that">
                Try fewer words, or put ~ after one to allow for its spelling.
              </Empty>
            </div>
          ) : (
            <Card title={counted(total, 'page')} hint={partial && 'The index has only the pages nearest to the start.'}>
              <ol className="hits">
                {results.map((hit) => (
                  <Result key={hit.url} {...hit} />
                ))}
              </ol>
              <Pager page={page} size={SIZE} total={Math.min(total, REACH)} onTurn={onTurn} />
            </Card>
          )
        }
      </Loaded>
    </>
  );
}
