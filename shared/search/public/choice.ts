import { isDeepStrictEqual } from 'node:util';
import { CRAWLS, type Crawl, END_REASONS } from '../../crawl/record.ts';
import type { Table } from '../../ports/table.ts';
import { isLive } from '../../projects/archive.ts';
import { PROJECTS, type Project } from '../../projects/projects.ts';
import { whyPrivate } from './anonymity.ts';

/** No value of these takes a page from the search. The limits are judged by whether the crawl met them. */
const NEUTRAL: ReadonlySet<string> = new Set<keyof Crawl['config']>([
  'name',
  'max_speed',
  'max_concurrency',
  'max_url',
  'max_depth',
  'finish_on_pause',
  'rules',
  'audit_exclude',
  'custom_rules',
  'custom_fields',
  'traffic_field',
  'trigger_coc',
  'alerts',
  'notifications',
  'resource_checker',
  'check_external_links',
  'keep_assets',
  'screenshots',
  'cwv_sample_size',
]);

export interface PublicChoice {
  /** Each has taken the place of the one before it. The last is the visitors'. */
  readonly published: readonly Crawl[];
  /** Those that are newer than the last, oldest first. */
  readonly passedOver: readonly { readonly crawl: Crawl; readonly reason: string }[];
}

/** Which of a project's finished crawls its visitors search. It is worked out from the records, and never from an index. */
export async function findPublicChoice(table: Table, project: Project): Promise<PublicChoice> {
  const { publicCrawlId } = project;
  const recent = choosePublic(project, await CRAWLS.list(table, publicCrawlId ?? 0));
  const hasAnchor = !publicCrawlId || recent.published[0]?.id === publicCrawlId;
  return hasAnchor ? recent : choosePublic(project, await CRAWLS.list(table));
}

/** Lets the next look start from there, and the owner's other sites find this one's public links. */
export async function notePublicCrawl(table: Table, project: Project, { published }: PublicChoice): Promise<void> {
  const publicCrawlId = published.findLast(({ index }) => index)?.id ?? null;
  if (publicCrawlId !== (project.publicCrawlId ?? null)) await PROJECTS.update(table, project.id, { publicCrawlId });
}

/** `crawls` may be of any project, and are oldest first. */
export function choosePublic(project: Project, crawls: readonly Crawl[]): PublicChoice {
  const published: Crawl[] = [];
  let passedOver: PublicChoice['passedOver'][number][] = [];
  for (const crawl of crawls) {
    if (crawl.projectId !== project.id || crawl.status !== 'done' || crawl.deletedAt !== null) continue;
    const current = published.at(-1);
    const reason = whyPrivate(crawl, project) ?? whyUnusable(crawl) ?? (current && whyLesser(crawl, current));
    if (reason === undefined) {
      published.push(crawl);
      passedOver = [];
    } else passedOver.push({ crawl, reason });
  }
  return { published, passedOver };
}

function whyUnusable(crawl: Crawl): string | undefined {
  return crawl.index || isLive(crawl, 'links') ? undefined : 'It is archived, and has no index.';
}

/** Why it would take pages from the visitors that the site may still have. */
function whyLesser(crawl: Crawl, current: Crawl): string | undefined {
  const { counts } = crawl.tally;
  const hasFewer = counts.fetched_2xx < current.tally.counts.fetched_2xx;
  if (isCutShort(crawl, current) && (hasFewer || current.endReason === 'ok'))
    return `It did not cover the site: ${END_REASONS[crawl.endReason ?? 'ok']}.`;
  if (!hasFewer) return undefined;
  if (counts.fetched_5xx + counts.unfetched_exception > counts.fetched_2xx)
    return 'Most of its pages gave a server error, or no answer.';
  if (crawl.isUnjudged) return 'The site turned it away, or showed it only a holding page.';
  // A change to the saved configuration is how an owner takes pages out of the search.
  if (crawl.configId !== null && crawl.configId === current.configId) return undefined;
  const changed = (Object.keys(current.config) as (keyof Crawl['config'])[]).filter(
    (key) => !NEUTRAL.has(key) && !isDeepStrictEqual(crawl.config[key], current.config[key]),
  );
  return changed.length === 0 ? undefined : `It covers less of the site, with its own ${changed.join(', ')}.`;
}

/** A large or endless site meets a limit in every crawl. That counts against one only if its limit is the lower. */
function isCutShort({ endReason, config }: Crawl, current: Crawl): boolean {
  if (endReason !== 'max_url_reached' && endReason !== 'max_depth_reached') return endReason !== 'ok';
  return config.max_url < current.config.max_url || config.max_depth < current.config.max_depth;
}
