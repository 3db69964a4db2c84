import { INSIGHTS, type Insight } from '../../../shared/insight/insight.ts';
import { readingOf } from '../../../shared/insight/reading.ts';
import { getCrawl } from '../../../shared/projects/crawls.ts';
import { route } from './route.ts';

export const INSIGHT_ROUTES = Object.entries<Insight<unknown, unknown>>(INSIGHTS).map(([name, insight]) =>
  route({
    method: 'GET',
    path: `/crawls/{crawl_id}/insight/${name}`,
    summary: insight.summary,
    scope: 'projects:read',
    query: insight.query,
    reply: insight.report,
    handle: async ({ ports, engine, table, caller, id, query }) =>
      insight.read(readingOf(ports, engine, await getCrawl(table, caller, id('crawl'))), query),
  }),
);
