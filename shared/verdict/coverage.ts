/** Whether a crawl saw enough of a site to judge it. */

import { GOT_NO_ANSWER } from '../audit/outcomes.ts';
import { type Crawl, END_REASONS } from '../crawl/record.ts';
import type { Database } from '../query/database.ts';
import { literal } from '../query/sql.ts';
import { counted, formatCount } from '../text/strings.ts';
import { type Damage, shareOf } from './damage.ts';
import { CLOSED_TO_CRAWL } from './harms.ts';
import { IS_HOLDING_PAGE } from './holding-page.ts';
import { isUtility } from './url-kinds.ts';
import { partialBecause } from './wording.ts';

/** With less than this share unseen, the score stands for the whole site. */
const NOTABLE = 0.05;

/** What it reads of `pages`. */
export const COVERAGE_FIELDS =
  'url status_code fetched fetch_status bot_challenge robots_txt_denied is_app_shell rendered title h1 word_count internal_outlinks rel_canonical';

export interface Coverage {
  /** Why there can be no score. */
  readonly blindness: string | null;
  readonly partial: string | null;
}

/** The ways in which a page goes unseen through no proven fault of the site, each with what to do about it. */
const UNSEEN = {
  throttled: {
    where: `NOT is_utility AND (status_code = 429 OR bot_challenge IS NOT NULL OR url IN (SELECT url FROM issues WHERE rule = 'throttled'))`,
    says: 'turned the crawler away as a bot',
    advice: 'crawl more slowly, or let it through the filter',
  },
  silent: {
    where: `NOT is_optional AND ${GOT_NO_ANSWER} AND fetch_status <> 'tls'`,
    says: 'gave no answer',
    advice: 'check that the site is up, and crawl more slowly',
  },
  refused: {
    where: 'is_meant AND status_code IN (401, 403) AND bot_challenge IS NULL',
    says: 'refused the crawler access',
    advice: 'give it a login, or let it through the firewall',
  },
  barred: {
    where: `is_meant AND url IN (SELECT url FROM issues WHERE rule = 'blocked_by_robots' AND details = '${CLOSED_TO_CRAWL}')`,
    says: 'could not be fetched under the robots rules for this crawl',
    advice: 'allow it in robots.txt, or set robots_token',
  },
  unrendered: {
    where: 'is_meant AND is_app_shell AND rendered IS NOT TRUE',
    says: 'showed nothing without scripts',
    advice: 'crawl with rendering (--render)',
  },
};

type Counts = Record<keyof typeof UNSEEN | 'answered' | 'shown' | 'wanted' | 'unseen' | 'excluded', number>;
type Home = {
  title: string | null;
  is_holding: boolean;
  is_closed: boolean;
  is_login: boolean;
  canonical: string | null;
};

/** Reads `pages`, `intent` and `issues`. */
export async function measureCoverage(database: Database, crawl: Crawl, { meant }: Damage): Promise<Coverage> {
  const ways = Object.entries(UNSEEN) as [keyof typeof UNSEEN, (typeof UNSEEN)['silent']][];
  const isUnseen = ways.map(([, { where }]) => `(${where})`).join(' OR ');
  const [[row], [home]] = await Promise.all([
    database.rows<Counts>(`
      SELECT ${ways.map(([name, { where }]) => `count(*) FILTER (${where}) AS ${name}`)}, count(*) FILTER (fetched) AS answered,
        count(*) FILTER (parsed_html AND is_meant) AS shown,
        count(*) FILTER (${isUnseen}) AS unseen, count(*) FILTER (is_meant OR ${isUnseen}) AS wanted,
        count(*) FILTER (fetch_status IN ('excluded', 'query_params') AND NOT is_optional) AS excluded
      FROM pages JOIN intent USING (url)`),
    database.rows<Home>(`
      SELECT coalesce(title, h1) AS title, ${IS_HOLDING_PAGE} AS is_holding, internal_outlinks = 0 AS is_closed,
        url <> ${literal(crawl.config.start_url)} AND ${isUtility('url')} AS is_login, nullif(rel_canonical, url) AS canonical
      FROM pages JOIN intent USING (url) WHERE is_home`),
  ]);
  const counts = row as Counts;
  const [[, main] = []] = ways.toSorted(([one], [other]) => counts[other] - counts[one]);
  const share = shareOf(counts.unseen, counts.wanted);
  const some = counts.unseen === counts.wanted ? 'all' : `${formatCount(counts.unseen)} of`;
  const unseen = `${counts.wanted === 1 ? 'its one page' : `${some} ${counted(counts.wanted, 'page')}`} ${main?.says}`;
  const isAlone = counts.shown <= 1;
  const reason =
    (share > 0.5 && `${unseen}; ${main?.advice}`) ||
    (counts.answered === 0 && (droppedBy(crawl) ?? 'no page was fetched')) ||
    ((isAlone || home?.is_closed) && home?.is_holding && `the site shows only a holding page, "${home.title}"`) ||
    (isAlone && home?.is_login && 'the start URL leads to a login or a notice, and nothing beyond it was seen') ||
    (meant.pages === 0 && home?.canonical && `the site's own address is ${home.canonical}; crawl that`);
  const cut = whyPartial(crawl, counts.excluded) ?? (share >= NOTABLE ? unseen : undefined);
  return {
    blindness: reason ? `This site could not be judged: ${reason}.` : null,
    partial: cut === undefined ? null : partialBecause(cut),
  };
}

/** A crawl that is ended early does not fetch again what it had to give up. */
function droppedBy({ endReason, rewinds }: Crawl): string | undefined {
  const pages = endReason === 'user_requested' && rewinds?.at(-1)?.pages;
  return pages
    ? `the crawl was ended early, after damage to its stored files had cost it ${counted(pages, 'fetched page')}`
    : undefined;
}

function whyPartial(crawl: Crawl, excluded: number): string | undefined {
  const { endReason, listedUrls, config } = crawl;
  if (endReason !== null && endReason !== 'ok')
    return droppedBy(crawl) ?? `the crawl stopped because ${END_REASONS[endReason]}`;
  if (listedUrls > 0) return `only a list of ${counted(listedUrls, 'URL')} was crawled`;
  if (config.sitemap_only) return 'only the pages in its sitemaps were crawled';
  return excluded > 0 ? `the crawl's settings left out ${counted(excluded, 'URL')}` : undefined;
}
