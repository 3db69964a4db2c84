import { customRuleProblems } from '../../audit/custom-rules.ts';
import type { Problem } from '../../errors.ts';
import { thresholdProblems } from '../../monitor/thresholds.ts';
import { MAX_REGEX_COST, regexCost, TOO_COSTLY } from '../../text/regex-cost.ts';
import { formatCount } from '../../text/strings.ts';
import { originOf } from '../../url/resolve.ts';
import { domainOf, MAX_ORIGINS } from '../../url/scope.ts';
import { mayBeTraffic } from '../../verdict/traffic.ts';
import type { CrawlConfig } from '../config.ts';

/** A crawl's record holds its configuration, and fetchers read that every second. `url_list` is kept apart. */
export const MAX_CONFIG_BYTES = 100_000;

const NEEDS_RENDERING = 'needs js_rendering (--render)';

/** What is wrong with settings that are each valid alone. */
export function conflictsIn(config: CrawlConfig): Problem[] {
  const { url_list, ...rest } = config;
  const isList = url_list.length > 0;
  const domain = (url: string): string => domainOf(url) ?? new URL(url).hostname;
  const [largest] = Object.entries(rest).sort(
    ([, one], [, other]) => JSON.stringify(other ?? null).length - JSON.stringify(one ?? null).length,
  );
  const hasHeader = (name: string): boolean =>
    Object.keys(config.extra_headers).some((key) => key.toLowerCase() === name);
  const checks: [key: string, isWrong: boolean, message: string][] = [
    [
      'alternate_start_urls',
      !config.allow_other_domains &&
        config.alternate_start_urls.some((url) => domain(url) !== domain(config.start_url)),
      "must be in start_url's domain, unless allow_other_domains is on",
    ],
    [
      'alternate_start_urls',
      (isList || config.sitemap_only) && config.alternate_start_urls.length > 0,
      'cannot go with url_list or sitemap_only',
    ],
    [
      'url_list',
      isList && (config.sitemap_only || config.sitemaps.length > 0),
      'cannot go with sitemaps or sitemap_only',
    ],
    [
      'sitemap_only',
      config.sitemap_only && !config.discover_sitemaps && config.sitemaps.length === 0,
      'needs sitemaps or discover_sitemaps',
    ],
    ['url_list', new Set(url_list.map(originOf)).size > MAX_ORIGINS, `may name at most ${MAX_ORIGINS} hosts`],
    [
      'traffic_field',
      !mayBeTraffic(config),
      'must name a field of pages that is a number, such as gsc_clicks or user_clicks',
    ],
    ['render_wait', config.render_wait > 0 && !config.js_rendering, NEEDS_RENDERING],
    ['render_wait', config.render_wait > config.timeout / 2, 'must be at most half of timeout'],
    ['watched_resources', config.watched_resources.length > 0 && !config.js_rendering, NEEDS_RENDERING],
    ['follow_requests', config.follow_requests && !config.js_rendering, NEEDS_RENDERING],
    ['follow_requests', config.follow_requests && !config.resource_checker, 'needs resource_checker'],
    ['viewport', config.viewport !== null && !config.js_rendering, NEEDS_RENDERING],
    ['screenshots', config.screenshots && !config.js_rendering, NEEDS_RENDERING],
    ['block_trackers', config.block_trackers && !config.js_rendering && config.cwv_sample_size === 0, NEEDS_RENDERING],
    ['ajax_crawling', config.ajax_crawling && config.js_rendering, 'cannot go with js_rendering'],
    ['use_saved_logins', config.use_saved_logins && !config.use_cookies, 'needs use_cookies'],
    ['use_proxy', config.use_proxy && config.proxy === null, 'needs proxy, since Gossamer has none of its own'],
    ['dns', config.use_proxy && config.dns.length > 0, 'cannot go with a proxy, which looks up names itself'],
    ['http_auth', config.http_auth !== null && hasHeader('authorization'), 'cannot go with an Authorization header'],
    [
      'extra_headers',
      hasHeader('user-agent') && (config.user_agent !== 'Gossamer' || config.agent_kind !== 'web'),
      'cannot hold a User-Agent beside user_agent or agent_kind',
    ],
    [
      'http_auth.username',
      config.http_auth?.scheme === 'Basic' && config.http_auth.username.includes(':'),
      'cannot hold a colon with Basic',
    ],
    [
      'agent_kind',
      config.agent_kind === 'mobile' && config.user_agent.includes('/') && !/mobile/i.test(config.user_agent),
      'cannot make a whole User-Agent mobile: give user_agent as a name',
    ],
    ...Object.entries(regexesIn(config)).map(([key, patterns]): [string, boolean, string] => [
      key,
      patterns.reduce((sum, pattern) => sum + regexCost(pattern), 0) > MAX_REGEX_COST,
      `has regexes that together are ${TOO_COSTLY}`,
    ]),
    [
      largest?.[0] ?? '',
      Buffer.byteLength(JSON.stringify(rest)) > MAX_CONFIG_BYTES,
      `makes the configuration larger than ${formatCount(MAX_CONFIG_BYTES)} bytes`,
    ],
  ];
  return [
    ...checks.flatMap(([key, isWrong, message]): Problem[] => (isWrong ? [{ key, type: 'invalid', message }] : [])),
    ...customRuleProblems(config.custom_rules, config),
    ...thresholdProblems(config),
  ];
}

function regexesIn(config: CrawlConfig): Record<string, readonly string[]> {
  const { include_patterns, exclude_patterns, watched_resources } = config;
  const custom_fields = config.custom_fields.flatMap(({ regex }) => regex ?? []);
  return { include_patterns, exclude_patterns, watched_resources, custom_fields };
}
