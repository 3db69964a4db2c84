import type { Crawl } from '../../crawl/record.ts';
import type { QueryEngine } from '../../query/engine.ts';
import { literals } from '../../query/sql.ts';
import { type CrawlRequest, OUTCOME_SQL, REQUEST_OUTCOMES, type RequestPage, type RequestQuery } from './request.ts';

const COLUMNS = `url, ${OUTCOME_SQL} AS outcome, status_code, content_type, size_bytes::DOUBLE AS size_bytes,
  load_time::DOUBLE AS load_time, epoch_ms(fetch_date)::DOUBLE AS fetched_at, fetch_error, redirect_location`;

export async function storedRequests(engine: QueryEngine, crawl: Crawl, query: RequestQuery): Promise<RequestPage> {
  const { outcomes = REQUEST_OUTCOMES, type = '', offset, limit, newestFirst } = query;
  if (outcomes.length === 0) return { total: 0, requests: [], isPartial: false };
  const { database, from: pages } = await engine.openStored(crawl, 'pages');
  const { from: resources } = await engine.openStored(crawl, 'resources');
  // A URL that is both linked and embedded is in both tables.
  const matching = `
    FROM (SELECT ${COLUMNS} FROM ${pages}
      UNION ALL SELECT ${COLUMNS} FROM ${resources} WHERE intern AND url NOT IN (SELECT url FROM ${pages} WHERE fetch_date IS NOT NULL))
    WHERE outcome IN ${literals(outcomes)} AND contains(coalesce(content_type, ''), $1)`;
  const order = newestFirst ? 'fetched_at DESC, url DESC' : 'fetched_at, url';
  return {
    total: await database.number(`SELECT count(*) ${matching}`, [type]),
    requests: await database.rows<CrawlRequest>(`${matching} ORDER BY ${order} LIMIT ${limit} OFFSET ${offset}`, [
      type,
    ]),
    isPartial: false,
  };
}
