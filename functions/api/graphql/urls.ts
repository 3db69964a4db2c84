import { headerCanonicalsOf, referrersOf, robotsLinesOf } from '../../../shared/inspect/provenance.ts';
import type { SlicedTable } from '../../../shared/query/slice.ts';
import type { Call, Part, Resolver } from './call.ts';
import { connectionDefs, connectionField, fieldDefs } from './columns.ts';
import type { ConnectionArgs } from './connection.ts';
import { type Row, rowsOfPage } from './rows.ts';
import { COLUMNS } from './tables.ts';

function cellsOf(table: SlicedTable): Record<string, Resolver> {
  return Object.fromEntries(COLUMNS[table].map(({ name, field }) => [name, ({ cells }: Row) => cells[field.name]]));
}

function related(...place: [SlicedTable, string]): Resolver {
  return (row: Row, args: ConnectionArgs, { call }, info) => rowsOfPage(call, row, place, args, info);
}

function headerCanonicals(call: Call, { crawl, cells }: Row): Promise<string[]> {
  return call.batched(`canonicals ${crawl.id}`, String(cells.url), (engine, urls) =>
    headerCanonicalsOf(engine, crawl, urls),
  );
}

export const URLS: Part = {
  typeDefs: `
    "A URL that a crawl met."
    type CrawlUrl {
      ${fieldDefs(COLUMNS.pages)}
      "The page nearest to the start that leads to it." foundAtUrl: String
      "The first canonical URL in its head." canonicalHtmlUrl: String
      "The first canonical URL in its Link header." canonicalHeaderUrl: String
      "The line of robots.txt that allows or disallows it." robotsTxtRuleMatch: String
      "What the crawl's custom extractions found, by name." customFields: JSONObject!
      ${connectionField('linksIn', 'CrawlLink', 'The links to it.')}
      ${connectionField('linksOut', 'CrawlLink', 'The links on it.')}
      ${connectionField('issues', 'CrawlIssue', 'What the audit found on it.')}
    }
    "A link, a redirect, or the use of a resource." type CrawlLink { ${fieldDefs(COLUMNS.links)} }
    "One finding of the audit." type CrawlIssue { ${fieldDefs(COLUMNS.issues)} }
    ${connectionDefs('CrawlUrl', COLUMNS.pages)}
    ${connectionDefs('CrawlLink', COLUMNS.links)}
    ${connectionDefs('CrawlIssue', COLUMNS.issues)}`,
  resolvers: {
    CrawlLink: cellsOf('links'),
    CrawlIssue: cellsOf('issues'),
    CrawlUrl: {
      ...cellsOf('pages'),
      linksIn: related('links', 'target'),
      linksOut: related('links', 'origin'),
      issues: related('issues', 'url'),
      customFields: ({ crawl, cells }: Row) =>
        Object.fromEntries(crawl.config.custom_fields.map(({ name }) => [name, cells[`custom_${name}`]])),
      foundAtUrl: ({ crawl, cells }: Row, _, { call }) =>
        call.batched(`referrers ${crawl.id}`, String(cells.url), (engine, urls) => referrersOf(engine, crawl, urls)),
      robotsTxtRuleMatch: ({ crawl, cells }: Row, _, { call }) =>
        call.batched(`robots ${crawl.id}`, String(cells.url), (__, urls) =>
          robotsLinesOf(call.ports.blobs, crawl, urls),
        ),
      canonicalHeaderUrl: async (row: Row, _, { call }) => (await headerCanonicals(call, row))[0],
      async canonicalHtmlUrl(row: Row, _, { call }): Promise<string | undefined> {
        const { canonicals, num_canonicals, canonicals_outside_head } = row.cells;
        const elsewhere = [...(await headerCanonicals(call, row)), ...((canonicals_outside_head ?? []) as string[])];
        // Those of the head are listed before those of the header.
        return Number(num_canonicals) > elsewhere.length ? (canonicals as string[])[0] : undefined;
      },
    },
  },
};
