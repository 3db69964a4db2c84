import { SKIP_REASONS } from '../crawl/fetch-status.ts';
import { isLive } from '../projects/archive.ts';
import { fieldsOf } from '../query/catalogue.ts';
import type { Database } from '../query/database.ts';
import { IS_FOUND, ROW_NUMBER } from '../query/results.ts';
import { identifier, literal, literals } from '../query/sql.ts';
import { mapped, type OriginMap } from './hosts.ts';
import { SIDE_NAMES, type Side, type Sides } from './sides.ts';
import { markUnreached } from './unreached.ts';

/** Where the status differs only these are listed, since a page that is gone has not changed its title. */
const ANSWER = ['fetch_status', 'status_code', 'redirect_location'];
/** What a page itself answers and says. Times, sizes and its place among other pages are no part of this. */
const COMPARED = [
  ...ANSWER,
  'content_type',
  'meta_robots',
  'x_robots_tag',
  'rel_canonical',
  'title',
  'meta_description',
  'h1',
  'content_hash',
  'lang',
  'hreflang_langs',
  'hreflang_hrefs',
  'semantic_types',
  'meta_refresh_url',
  'internal_outlinks',
  'external_outlinks',
];
/** No field, but where a page's hyperlinks lead and whether they may be followed. It takes reading all links, and no alert needs it. */
const LINKS = 'links';
const URL_FIELDS = new Set(['redirect_location', 'rel_canonical', 'hreflang_hrefs', 'meta_refresh_url']);
/** What the alerts and the search for unreached pages read. */
const CARRIED = [
  'url',
  'fetch_status',
  'status_code',
  'indexable',
  'meta_robots_index',
  'rel_canonical',
  'bot_challenge',
  'is_redirect_loop',
  'final_redirect_status',
  'load_time',
  'inrank_decimal',
  'depth',
  'sitemaps_num_file_origin',
];
/** robots.txt and nofollow are the site's doing. The other reasons are the crawl's. */
const PASSED_OVER = Object.keys(SKIP_REASONS).filter((reason) => reason !== 'robots_txt' && reason !== 'nofollow');

/**
 * Makes the table `pairs`, with a row for each page of either crawl: `place`, which counts from 0 and puts the pages that only
 * the previous crawl has last; `url`, `change_type`, `changed_fields`, `not_reached_by`; and for each side `row` and `CARRIED`.
 */
export async function pairPages(
  database: Database,
  sides: Sides,
  origins: OriginMap,
  depth: 'for alerts' | 'in full',
): Promise<void> {
  const readsLinks = depth === 'in full' && SIDE_NAMES.every((side) => isLive(sides[side].crawl, 'links'));
  const compared = [...COMPARED, ...(readsLinks ? [LINKS] : []), ...sharedCustomFields(sides)];
  const [previous, current] = [
    await digest(database, sides.previous, compared, origins),
    await digest(database, sides.current, compared, origins),
  ];
  const columns = SIDE_NAMES.flatMap((side) => ['row', ...CARRIED].map((name) => `${side}.${name} AS ${side}_${name}`));
  const passedOver = SIDE_NAMES.map((side) => `WHEN ${side}.fetch_status IN ${literals(PASSED_OVER)} THEN '${side}'`);
  const differences = compared.map((name, at) => `if(previous.d${at} <> current.d${at}, ${literal(name)}, NULL)`);
  await database.run(`
    CREATE TABLE joined AS
    SELECT coalesce(current.row, ${sides.current.overview.totals.urls} + previous.row)::INTEGER AS place,
      coalesce(current.key, previous.key) AS url, ${columns}, CASE ${passedOver.toReversed().join(' ')} END AS passed_over_by,
      list_filter([${differences}], lambda name: name IS NOT NULL
        AND (previous.status_code // 100 = current.status_code // 100 OR name IN ${literals(ANSWER)})) AS differences
    FROM ${previous} previous FULL JOIN ${current} current ON previous.key = current.key`);
  await markUnreached(database, sides);
  // Staging's pages often name production's as canonical, so `indexable` alone is no change.
  await database.run(`
    CREATE VIEW pairs AS
    SELECT joined.* EXCLUDE (passed_over_by, differences),
      CASE WHEN previous_row IS NULL OR current_row IS NULL THEN unreached.side ELSE passed_over_by END AS not_reached_by,
      CASE WHEN not_reached_by IS NOT NULL THEN NULL WHEN previous_row IS NULL THEN 'new' WHEN current_row IS NULL THEN 'removed'
        WHEN len(differences) > 0 THEN 'changed' ELSE 'unchanged' END AS change_type,
      CASE WHEN change_type IS DISTINCT FROM 'changed' THEN [] WHEN previous_indexable = current_indexable THEN differences
        ELSE list_append(differences, 'indexable') END AS changed_fields
    FROM joined LEFT JOIN unreached USING (place)`);
}

/** Those that both crawls read in the same way. */
function sharedCustomFields({ previous, current }: Sides): string[] {
  const earlier = new Set(previous.crawl.config.custom_fields.map((field) => JSON.stringify(field)));
  return current.crawl.config.custom_fields.flatMap((field) =>
    earlier.has(JSON.stringify(field)) ? `custom_${field.name}` : [],
  );
}

/** A side's pages with a hash in the place of each compared field, which keeps the join small. */
async function digest(database: Database, side: Side, compared: string[], origins: OriginMap): Promise<string> {
  const fields = fieldsOf('pages', side.crawl);
  const hashes = compared.map((name, at) => {
    if (!URL_FIELDS.has(name)) return `hash(${identifier(name)}) AS d${at}`;
    const isList = fields.some((field) => field.name === name && field.arity === 'many');
    return `hash(${isList ? `[${mapped('item', origins)} FOR item IN ${name}]` : mapped(name, origins)}) AS d${at}`;
  });
  const pages = `(FROM ${await side.table('pages')} WHERE ${IS_FOUND})`;
  const links = compared.includes(LINKS)
    ? `LEFT JOIN (SELECT origin AS url, sum(hash(${mapped('target', origins)}, follow)) AS ${LINKS} FROM ${await side.table('links')}
      WHERE type = 'href' GROUP BY origin) USING (url)`
    : '';
  const key = mapped('url', origins);
  // A crawl may have a page on both hosts. Only one of them can stand for it.
  const isRival = `${ROW_NUMBER} IN (SELECT ${ROW_NUMBER} FROM ${pages}
    QUALIFY row_number() OVER (PARTITION BY ${key} ORDER BY ${key} <> url, ${ROW_NUMBER}) > 1)`;
  return database.setAside(
    `SELECT ${key === 'url' ? key : `if(${isRival}, url, ${key})`} AS key, ${ROW_NUMBER}::INTEGER AS row, ${CARRIED}, ${hashes}
    FROM ${pages} ${links}`,
    `${database.folder}/${side.name}.digest`,
    'in any order',
  );
}
