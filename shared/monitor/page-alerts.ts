import { mapped, type OriginMap } from '../compare/hosts.ts';
import type { SideName, Sides } from '../compare/sides.ts';
import { FAILED_STATUSES } from '../crawl/fetch-status.ts';
import type { Database } from '../query/database.ts';
import { literals } from '../query/sql.ts';
import { counted, formatCount } from '../text/strings.ts';
import { isVariant } from '../verdict/url-kinds.ts';
import { type Alert, MAX_ALERT_URLS } from './alerts.ts';
import { type AlertSettings, leastFor } from './settings.ts';

/** The mean response time must also have grown by this much. */
const SPIKE_FACTOR = 1.5;
/** With this share of the indexable pages, redirects and missing canonicals are no ordinary upkeep. */
const MASS = 0.1;
const EXTERNAL_RULE = 'broken_external_link';

/** To be turned away as a bot is no failure of the page. */
const hasFailed = (side: SideName, from: number): string =>
  `if(${side}_status_code IS NULL, ${side}_fetch_status IN ${literals(FAILED_STATUSES)} IS TRUE,
    ${side}_status_code >= ${from} AND ${side}_status_code <> 429 AND ${side}_bot_challenge IS NULL)`;
const isWell = (side: SideName): string => `coalesce(${side}_status_code < 300, false)`;
const BROKE = `${hasFailed('current', 400)} AND NOT ${hasFailed('previous', 400)}`;
const DISAPPEARED = `${isWell('previous')} AND coalesce(current_fetch_status IN ('robots_txt', 'nofollow'), true)`;
const MOST_ARE_GONE = `SELECT (2 * count(*) FILTER (${DISAPPEARED}) > greatest(count(*), 4))::INTEGER FROM pairs
  WHERE previous_indexable AND change_type IS NOT NULL`;

/** A query for the `url` and `weight` of the pairs that both crawls can speak for. */
function pairsWhere(where: string, weight = 'coalesce(current_inrank_decimal, previous_inrank_decimal)'): string {
  return `SELECT coalesce(current_url, url) AS url, ${weight} AS weight FROM pairs WHERE change_type IS NOT NULL AND (${where})`;
}

async function gather(database: Database, query: string): Promise<Pick<Alert, 'count' | 'urls'>> {
  const rows = await database.rows<{ url: string; count: number }>(
    `SELECT url, count(*) OVER () AS count FROM (${query}) ORDER BY weight DESC NULLS LAST, url LIMIT ${MAX_ALERT_URLS}`,
  );
  return { count: rows[0]?.count ?? 0, urls: rows.map(({ url }) => url) };
}

async function newlyBroken({ previous, current }: Sides, origins: OriginMap): Promise<string> {
  const own = pairsWhere(BROKE);
  if (![previous, current].every(({ overview }) => overview.rules_checked.includes(EXTERNAL_RULE))) return own;
  const targets = (issues: string): string =>
    `SELECT ${mapped('target', origins)}, NULL FROM ${issues} WHERE rule = '${EXTERNAL_RULE}'`;
  const onKnownPages = `${targets(await current.table('issues'))} AND url IN (SELECT current_url FROM pairs WHERE change_type IS NOT NULL)`;
  return `${own} UNION ALL (${onKnownPages} EXCEPT ${targets(await previous.table('issues'))})`;
}

/** The alerts that are about what became of pages. Reads `pairs`, and makes `newly_broken`. */
export async function pageAlerts(database: Database, sides: Sides, origins: OriginMap): Promise<Alert[]> {
  const settings = sides.current.crawl.config.alerts;
  const is = (count: number, noun: string, one: string, many: string): string =>
    `${counted(count, noun)} ${count === 1 ? one : many}`;
  await database.run(`CREATE TABLE newly_broken AS SELECT url FROM (${pairsWhere(BROKE)})`);
  const meant = `SELECT url FROM ${await sides.current.table('issues')} WHERE rule = 'noindex' AND folded`;
  const inMass = (where: string): string =>
    `${where} AND (SELECT count(*) FILTER (${where}) >= ${MASS} * count(*) FROM pairs WHERE previous_indexable)`;
  const kinds = [
    {
      type: 'new_broken_links',
      severity: 'critical',
      query: await newlyBroken(sides, origins),
      say: (count: number) => `${is(count, 'URL', 'is', 'are')} newly broken.`,
    },
    {
      type: 'new_noindex_pages',
      severity: 'critical',
      query: pairsWhere(
        `${isWell('current')} AND NOT current_meta_robots_index AND previous_meta_robots_index IS NOT FALSE
          AND current_url NOT IN (${meant})`,
      ),
      say: (count: number) => `${is(count, 'page', 'is', 'are')} newly set to noindex.`,
    },
    {
      type: 'new_redirects',
      severity: 'critical',
      query: pairsWhere(
        inMass('previous_indexable AND current_status_code // 100 = 3 AND NOT current_is_redirect_loop'),
      ),
      say: (count: number) =>
        `${counted(count, 'page')} that could be indexed now ${count === 1 ? 'redirects' : 'redirect'}.`,
    },
    {
      type: 'lost_canonicals',
      severity: 'critical',
      query:
        pairsWhere(`previous_indexable AND ${isWell('current')} AND (current_rel_canonical <> current_url AND NOT ${isVariant('current_url')}
        OR ${inMass(`previous_rel_canonical IS NOT NULL AND ${isWell('current')} AND current_rel_canonical IS NULL`)})`),
      say: (count: number) => `${is(count, 'page', 'is no longer its', 'are no longer their')} own canonical.`,
    },
    {
      type: 'disappeared_pages',
      severity: (await database.number(MOST_ARE_GONE)) ? 'critical' : 'warning',
      query: pairsWhere(DISAPPEARED),
      say: (count: number) => `${counted(count, 'page')} that worked before can no longer be reached.`,
    },
    {
      type: 'new_pages_detected',
      severity: 'info',
      query: pairsWhere(`${isWell('current')} AND change_type = 'new'`),
      say: (count: number) => `${is(count, 'page', 'is', 'are')} new.`,
    },
  ] as const;
  const alerts: Alert[] = [];
  for (const { type, severity, query, say } of kinds) {
    const least = leastFor(settings, type);
    if (least === false) continue;
    const found = await gather(database, query);
    if (found.count >= least) alerts.push({ type, severity, message: say(found.count), ...found });
  }
  return [...alerts, ...(await outage(database)), ...(await spike(database, settings))];
}

/** The start page answered, or the crawl would have failed. */
async function outage(database: Database): Promise<Alert[]> {
  const worked = `${isWell('previous')} AND current_row IS NOT NULL`;
  const total = await database.number(`SELECT count(*) FROM (${pairsWhere(worked)})`);
  const down = await gather(database, pairsWhere(`${worked} AND ${hasFailed('current', 500)}`));
  const message = `${formatCount(down.count)} of ${counted(total, 'page')} that worked before gave a server error, or no answer.`;
  return down.count * 2 > total ? [{ type: 'site_unreachable', severity: 'critical', message, ...down }] : [];
}

async function spike(database: Database, { response_time_spike: leastMs }: AlertSettings): Promise<Alert[]> {
  const meanOf = (side: SideName): Promise<number> =>
    database.number(`SELECT round(avg(${side}_load_time)) FROM pairs WHERE ${side}_status_code IS NOT NULL`);
  if (leastMs === false) return [];
  const [before, now] = [await meanOf('previous'), await meanOf('current')];
  if (now <= leastMs || now <= before * SPIKE_FACTOR) return [];
  const slow = await gather(
    database,
    `SELECT current_url AS url, current_load_time AS weight FROM pairs WHERE current_status_code IS NOT NULL AND weight > ${leastMs}`,
  );
  const message = `The mean response time rose from ${formatCount(before)} ms to ${formatCount(now)} ms.`;
  return [{ type: 'response_time_spike', severity: 'warning', message, ...slow }];
}
