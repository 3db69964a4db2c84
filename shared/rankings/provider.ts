import { join } from 'node:path';
import { InputError } from '../errors.ts';
import type { Contribution, Gathering, OutsideField, Provider } from '../outside/provider.ts';
import { getParquet } from '../ports/stored.ts';
import { choose, type Share } from './choice.ts';
import { addDays, type Day, daysUpTo, type Period, periodOf, searchDayAt } from './days.ts';
import { isBrandSql } from './fields.ts';
import { readFigures } from './figures.ts';
import { type Dimension, listParts, type Part } from './parts.ts';
import { RANKINGS } from './record.ts';
import { averagePosition, RowFile, rowsOf } from './rows.ts';
import { SearchConsole } from './search-console.ts';

const DAYS = 45;

/** Rows for a `FROM`. Those by query are missing if no figures are broken down by both query and page. */
interface Figures {
  readonly byPage: string;
  readonly byQuery: string | undefined;
  readonly period: Period;
  /** A page that they do not name was not shown. */
  readonly isComplete: boolean;
}

function isByPage({ hasCounts, dimensions }: Part): boolean {
  return hasCounts && dimensions.includes('url');
}

/** For a crawl whose configuration names properties, so that it waits for no sync. */
async function askGoogle(
  { ports, database, signal }: Gathering,
  secretUri: string,
  websites: readonly string[],
): Promise<Figures> {
  const period = daysUpTo(addDays(searchDayAt(Date.now()), -1), DAYS);
  await using service = await SearchConsole.open(ports, secretUri, signal);
  const file = new RowFile(join(database.folder, 'search-console'));
  await file.add(await readFigures(service, websites, period, ['query']));
  return { byPage: file.source(), byQuery: file.source(), period, isComplete: true };
}

/** The latest days that the project has by page. A total that ends in them is taken whole. */
async function readStored({ ports, crawl, database }: Gathering): Promise<Figures> {
  const parts = (await listParts(ports.table, crawl.projectId)).filter(isByPage);
  const last = periodOf(parts.flatMap(({ days }) => days))?.to;
  if (last === undefined)
    throw new InputError('The project has no rankings by page. Connect Search Console, or import its export.');
  const { from } = daysUpTo(last, DAYS);
  const hasDay = (day: Day, { isTotal, days }: Part): boolean => (isTotal ? (days.at(-1) as Day) : day) >= from;
  const sharesWith = (...required: Dimension[]): Share[] => choose(parts, { required, hasDay });
  const [byPage, byQuery] = [sharesWith('url'), sharesWith('url', 'query')];
  const paths = new Map<string, string>();
  for (const key of new Set([...byPage, ...byQuery].map(({ part }) => part.key)))
    paths.set(key, await getParquet(ports.blobs, key, database.folder));
  const sqlOf = (shares: readonly Share[]): string =>
    rowsOf(
      shares,
      shares.map(({ part }) => paths.get(part.key) as string),
    );
  return {
    byPage: sqlOf(byPage),
    byQuery: byQuery.length > 0 ? sqlOf(byQuery) : undefined,
    period: periodOf(byPage.flatMap(({ days }) => days)) as Period,
    // Search Console's own export ends at 1,000 pages.
    isComplete: !byPage.some(({ part }) => part.isTotal),
  };
}

/** The four fields, of the rows that pass `condition`. */
function contributionOf(from: string, isComplete: boolean, ending = '', which = '', condition = 'true'): Contribution {
  const none = isComplete ? ({ otherwise: 0 } as const) : {};
  const sum = (column: string): string => `coalesce(sum(${column}) FILTER (${condition}), 0)`;
  const measures: (OutsideField & { sql: string })[] = [
    { name: 'clicks', type: 'natural', meaning: 'Clicks from Google', sql: sum('clicks'), ...none },
    { name: 'impressions', type: 'natural', meaning: 'How often Google showed it', sql: sum('impressions'), ...none },
    {
      name: 'ctr',
      type: 'percentage',
      meaning: 'Clicks for each impression',
      sql: `${sum('clicks')} / nullif(${sum('impressions')}, 0)`,
    },
    { name: 'position', type: 'float', meaning: 'Its average place in Google', sql: averagePosition(condition) },
  ];
  return {
    source: 'google_search_console',
    fields: measures.map(({ sql: _, name, meaning, ...field }) => ({
      ...field,
      name: `gsc_${name}${ending}`,
      meaning: `${meaning}${which}.`,
    })),
    from: `(SELECT url, true AS is_page, ${measures.map(({ name, sql }) => `${sql} AS gsc_${name}${ending}`)}
      FROM ${from} WHERE url IS NOT NULL GROUP BY url)`,
    hasIsPage: true,
  };
}

/** Gives each page its figures in Google's results. */
export const RANKING_PROVIDER: Provider = {
  name: 'google_search_console',
  async isWanted({ table }, { config, projectId }): Promise<boolean> {
    if (config.google_search_console_params !== undefined) return true;
    return (await listParts(table, projectId)).some(isByPage);
  },
  async gather(gathering): Promise<Contribution[]> {
    const { ports, crawl } = gathering;
    const { credentials, websites = [], branded_keywords } = crawl.config.google_search_console_params ?? {};
    const { byPage, byQuery, period, isComplete } = await (credentials === undefined
      ? readStored(gathering)
      : askGoogle(gathering, credentials, websites));
    const brands = branded_keywords ?? (await RANKINGS.find(ports.table, crawl.projectId))?.brandedKeywords ?? [];
    const lack = brands.length > 0 && !byQuery ? ' They are not by query and page together, so none is by brand.' : '';
    const all = {
      ...contributionOf(byPage, isComplete),
      note: `Its figures are for ${period.from} to ${period.to}.${lack}`,
    };
    if (brands.length === 0 || byQuery === undefined) return [all];
    const isBrand = isBrandSql(brands);
    return [
      all,
      contributionOf(byQuery, isComplete, '_brand', ', for queries with a branded keyword', isBrand),
      contributionOf(byQuery, isComplete, '_nonbrand', ', for known queries without one', `NOT ${isBrand}`),
    ];
  },
};
