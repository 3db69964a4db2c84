import { robotsKey } from '../crawl/keys.ts';
import type { Crawl } from '../crawl/record.ts';
import { type RobotsFile, virtualRobots } from '../crawl/robots.ts';
import type { Frontier } from '../crawl/wave.ts';
import type { Blobs } from '../ports/blobs.ts';
import { findJson } from '../ports/stored.ts';
import type { Database } from '../query/database.ts';
import type { Results } from '../query/results.ts';
import { originOf } from '../url/resolve.ts';
import { findIntent, intentFields } from '../verdict/intent.ts';
import { isHreflangCode, isLanguageTag } from './language-codes.ts';
import { ROBOTS_COLUMNS, reviewRobots } from './robots-review.ts';
import { findExclusions, ORIGIN, type SiteRules } from './search-engines.ts';

/** A site has a few. Any beyond these are taken to be valid. */
const MAX_LANGUAGE_CODES = 10_000;

const VIEWS = `
  CREATE VIEW html_pages AS FROM pages WHERE is_shown;
  CREATE VIEW indexable_pages AS
    SELECT *, if(has_hreflang_issue, url, coalesce(hreflang_cluster_id, url)) AS family FROM pages WHERE is_shown AND indexable;
  CREATE TABLE host_pages AS SELECT url, security_headers, certificate_expiry, fetch_date FROM pages
    WHERE url IN (SELECT arg_min(url, (coalesce(depth, 1e6), url)) FROM html_pages GROUP BY ${ORIGIN})`;

const IS_SHOWN = `parsed_html AND NOT body_truncated AND status_code <> 206 AND script_redirect_url IS NULL
  AND bot_challenge IS NULL AND NOT coalesce(meta_refresh_delay = 0 AND meta_refresh_url <> url, false)`;

interface Sources {
  readonly database: Database;
  readonly results: Results;
  readonly blobs: Blobs;
}

/**
 * Gives the database all that rules read: the crawl's tables, with the fields that `readers` mention; the subjects of
 * `each`; `crawl`, which is one row about it all; `language_codes`, which says which of those in use are valid; and the
 * tables of `findIntent` and `findExclusions`.
 */
export async function openSubjects(sources: Sources, crawl: Crawl, frontier: Frontier, readers: string): Promise<void> {
  const { database, results } = sources;
  const words = `${readers} ${VIEWS} ${IS_SHOWN} lang hreflang_langs fetched fetch_error intern ${intentFields(crawl)}`;
  await Promise.all([
    results.load('pages', words, `${IS_SHOWN} AS is_shown`).then(() => database.run(VIEWS)),
    results.open(
      ['links', 'resources', 'external_links', 'sitemaps', 'structured_data', 'console_messages', 'requests'],
      words,
    ),
    ...(['probes', 'responses'] as const).map(async (table) =>
      database.run(`CREATE VIEW ${table} AS FROM ${await results.source(table)}`),
    ),
    database.createFromRows(
      'crawl',
      { home_url: 'VARCHAR', start_was_sent_round: 'BOOLEAN', names_sitemaps: 'BOOLEAN' },
      [
        {
          home_url: frontier.homeUrl,
          start_was_sent_round: frontier.firstWave > 1,
          names_sitemaps: crawl.config.sitemaps.length > 0,
        },
      ],
    ),
  ]);
  await Promise.all([
    judgeLanguageCodes(database),
    reviewRobotsFiles(sources, crawl, frontier),
    findIntent(database, crawl, frontier.homeUrl),
  ]);
}

async function judgeLanguageCodes(database: Database): Promise<void> {
  const used = await database.rows<{ code: string }>(`
    FROM (SELECT lang AS code FROM pages UNION SELECT unnest(hreflang_langs) FROM pages)
    WHERE code IS NOT NULL ORDER BY code LIMIT ${MAX_LANGUAGE_CODES}`);
  await database.createFromRows(
    'language_codes',
    { code: 'VARCHAR', is_tag: 'BOOLEAN', is_hreflang: 'BOOLEAN' },
    used.map(({ code }) => ({ code, is_tag: isLanguageTag(code), is_hreflang: isHreflangCode(code) })),
  );
}

/** Of a file that the crawl did not obey, only what it closes to search engines is judged. */
async function reviewRobotsFiles({ database, blobs }: Sources, crawl: Crawl, { homeUrl }: Frontier): Promise<void> {
  const origins = await database.rows<{ origin: string }>(
    `SELECT DISTINCT ${ORIGIN} AS origin FROM pages WHERE fetched OR contains(fetch_error, 'robots.txt') ORDER BY 1`,
  );
  const reviews = [];
  const sites: SiteRules[] = [];
  for (const { origin } of origins) {
    const isVirtual = virtualRobots(crawl.config, origin) !== undefined;
    const file = await findJson<RobotsFile>(blobs, robotsKey(crawl.id, origin));
    const text = file && 'text' in file ? file.text : undefined;
    if (file && !isVirtual) reviews.push({ ...reviewRobots(origin, file), is_home: origin === originOf(homeUrl) });
    if (text !== undefined || isVirtual)
      sites.push({ origin, text: text ?? '', isOverridden: isVirtual || Boolean(crawl.config.robots_token) });
  }
  await database.createFromRows('robots_files', { ...ROBOTS_COLUMNS, is_home: 'BOOLEAN' }, reviews);
  await findExclusions(database, sites);
}
