/** What Googlebot and Bingbot are kept from, whatever the crawl itself obeyed. */
import { describeSkip } from '../crawl/fetch-status.ts';
import { parseRobots, ROBOTS_TOKEN } from '../crawl/robots.ts';
import type { Database } from '../query/database.ts';
import { literal, literals } from '../query/sql.ts';
import { originOf } from '../url/resolve.ts';

export interface SiteRules {
  readonly origin: string;
  /** The site's own robots.txt. */
  readonly text: string;
  /** Whether the crawl went by another file, or by another bot's group. */
  readonly isOverridden: boolean;
}

/** A row of `exclusions`, but for its URL. */
interface Exclusion {
  /** As a sentence names them. Null if none is kept out. */
  readonly engines: string | null;
  readonly line: string | null;
  /** Whether the rules for all crawlers keep out both of them, and us. */
  readonly is_general: boolean;
}

export const ORIGIN = `regexp_extract(url, '^[^/]*//[^/]*')`;

const hasGroup = (text: string, tokens: string): boolean =>
  new RegExp(`^\\W*user-agent\\s*:\\s*(?:${tokens})`, 'im').test(text);

/**
 * Makes `exclusions`, of the pages and resources that robots.txt closes to a search engine, and `closed_to_us`, of those that
 * it closes to the crawl and not to Google.
 */
export async function findExclusions(database: Database, sites: readonly SiteRules[]): Promise<void> {
  // Where a file has the same rules for all, the crawl has already applied them.
  const special = sites.filter(
    ({ text, isOverridden }) => isOverridden || hasGroup(text, `googlebot|bingbot|msnbot|${ROBOTS_TOKEN}`),
  );
  const isSpecial = special.length === 0 ? 'false' : `${ORIGIN} IN ${literals(special.map(({ origin }) => origin))}`;
  await database.run(`
    CREATE TABLE addresses AS
    SELECT url, bool_or(robots_txt_denied) AS is_denied, bool_or(starts_with(fetch_error, 'skipped') AND fetch_error <> ${literal(describeSkip('robots_txt'))}) AS is_too_slow,
      ${isSpecial} AS is_special
    FROM (SELECT url, robots_txt_denied, fetch_error FROM pages UNION ALL SELECT url, robots_txt_denied, fetch_error FROM resources WHERE intern)
    WHERE robots_txt_denied OR ${isSpecial} GROUP BY url`);
  const { kinds, rows } = await judgeAddresses(database, special);
  await database.createFromRows(
    'exclusion_kinds',
    { kind: 'INTEGER', engines: 'VARCHAR', line: 'VARCHAR', is_general: 'BOOLEAN' },
    kinds,
  );
  await database.createFromColumns('judged_addresses', rows);
  await database.run(`
    CREATE TABLE exclusions AS
    SELECT url, engines, line, is_general FROM addresses JOIN judged_addresses ON place = addresses.rowid JOIN exclusion_kinds USING (kind)
    WHERE engines IS NOT NULL;
    CREATE TABLE closed_to_us AS
    SELECT url FROM addresses WHERE is_denied AND if(is_special, url NOT IN (SELECT url FROM exclusions WHERE contains(engines, 'Googlebot')), is_too_slow)`);
}

async function judgeAddresses(
  database: Database,
  sites: readonly SiteRules[],
): Promise<{ kinds: (Exclusion & { kind: number })[]; rows: Record<'place' | 'kind', Int32Array> }> {
  const judges = new Map(sites.map((site) => [site.origin, judgeOf(site)]));
  const kinds = new Map<string, Exclusion & { kind: number }>();
  const rows = { place: [] as number[], kind: [] as number[] };
  if (sites.length > 0)
    await database.eachChunk('SELECT rowid::INTEGER, url, is_denied FROM addresses WHERE is_special', (chunk) => {
      for (const [place, url, isDenied] of chunk.getRows() as [number, string, boolean][]) {
        const exclusion = judges.get(originOf(url))?.(url, isDenied);
        if (!exclusion?.engines) continue;
        const key = JSON.stringify(exclusion);
        const known = kinds.get(key) ?? { ...exclusion, kind: kinds.size };
        kinds.set(key, known);
        rows.place.push(place);
        rows.kind.push(known.kind);
      }
    });
  return { kinds: [...kinds.values()], rows: { place: Int32Array.from(rows.place), kind: Int32Array.from(rows.kind) } };
}

function judgeOf({ origin, text }: SiteRules): (url: string, isDenied: boolean) => Exclusion {
  // Bing falls back on the group for its former name.
  const engines = [
    { name: 'Googlebot', rules: parseRobots(origin, text, 'googlebot') },
    { name: 'Bingbot', rules: parseRobots(origin, text, hasGroup(text, 'bingbot') ? 'bingbot' : 'msnbot') },
  ];
  const general = parseRobots(origin, text, '*');
  return (url, isDenied) => {
    const barred = engines.filter(({ rules }) => !rules.allows(url));
    return {
      engines: barred.map(({ name }) => name).join(' and ') || null,
      line: barred[0]?.rules.lineFor(url) ?? null,
      is_general: isDenied && barred.length === engines.length && !general.allows(url),
    };
  };
}
