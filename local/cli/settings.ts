import type { AuditConfig } from '../../shared/audit/rule-book.ts';
import { ASSET_KINDS } from '../../shared/copies/kinds.ts';
import { type CrawlConfig, parseConfig } from '../../shared/crawl/config.ts';
import { InputError, Refusal } from '../../shared/errors.ts';
import { isObject } from '../../shared/input.ts';
import { SETTING_FLAGS, type SettingFlags } from './setting-flags.ts';
import { withScheme } from './start-url.ts';
import { readConfigFile, readRobotsFile, readUrlListFile } from './user-files.ts';

type Settings = Record<string, unknown>;

/** The crawl's configuration: the command line over the file, and that over `defaults`. A problem names its source. */
export async function configFrom(
  url: string | undefined,
  flags: SettingFlags,
  defaults: object = {},
): Promise<CrawlConfig> {
  const file = flags.config === undefined ? {} : await readConfigFile(flags.config);
  const given = Object.entries({
    start_url: url,
    ...scopeSettings(flags),
    ...browserSettings(flags),
    ...requestSettings(flags, file),
  });
  const typed: Settings = Object.fromEntries(given.filter(([, value]) => value !== undefined));
  if (flags.list !== undefined) typed.url_list = await readUrlListFile(flags.list);
  const settings: Settings = { ...defaults, ...file, ...typed };
  settings.start_url ??= impliedStart(settings);
  if (settings.start_url === undefined)
    throw new InputError('Name a site to crawl, as in "gossamer crawl example.com", or try "gossamer crawl --demo".');
  if (typeof settings.start_url === 'string')
    settings.start_url = await withScheme(
      settings.start_url,
      Boolean(settings.proxy) || (Array.isArray(settings.dns) && settings.dns.length > 0),
    );
  const robots = await robotsSetting(flags, String(settings.start_url));
  if (robots !== undefined) typed.robots_txt = settings.robots_txt = robots;
  try {
    return parseConfig(settings);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const sourceOf = (key: string): string =>
      (key.split('.')[0] ?? '') in typed || flags.config === undefined ? flagFor(key) : `In ${flags.config}, ${key}`;
    throw new InputError(error.problems.map(({ key, message }) => `${sourceOf(key)} ${message}.`).join('\n'));
  }
}

/** A file's settings for the audit, which are the same whatever the site. */
export async function auditConfigIn(path: string): Promise<AuditConfig> {
  const { rules, custom_rules, custom_fields } = await readConfigFile(path);
  return parseConfig({ start_url: 'http://localhost/', rules, custom_rules, custom_fields });
}

/** Where to start if only a list or a sitemap is named: at the list's first URL, or the root of the sitemap's site. */
function impliedStart({ url_list, sitemap_only, sitemaps }: Settings): unknown {
  if (Array.isArray(url_list) && url_list.length > 0) return url_list[0];
  return sitemap_only && Array.isArray(sitemaps) ? URL.parse('/', String(sitemaps[0]))?.href : undefined;
}

/** `--header X-Id` for `extra_headers.X-Id`. */
function flagFor(key: string): string {
  if (key === 'start_url') return 'The URL';
  const [flag] = Object.values(SETTING_FLAGS)
    .flat()
    .filter((one) => `${key}.`.startsWith(`${one.key}.`))
    .sort((one, other) => other.key.length - one.key.length);
  const rest = key
    .slice(flag?.key.length)
    .split('.')
    .filter((part) => !/^\d*$/.test(part));
  return flag === undefined ? key : [flag.flags.split(' ')[0], ...rest].join(' ');
}

function scopeSettings(flags: SettingFlags): Settings {
  const { keepParams, dropParams } = flags;
  if (keepParams !== undefined && dropParams !== undefined)
    throw new InputError('Give --keep-params or --drop-params, not both.');
  const params = keepParams ?? dropParams;
  return {
    max_speed: numberOrText(flags.speed),
    max_url: numberOrText(flags.maxUrls),
    max_depth: numberOrText(flags.maxDepth),
    timeout: numberOrText(flags.timeout),
    include_patterns: flags.include,
    exclude_patterns: flags.exclude,
    alternate_start_urls: flags.also,
    crawl_subdomains: flags.subdomains,
    robots_token: flags.robotsToken,
    sitemaps: flags.sitemap,
    sitemap_only: flags.sitemapOnly,
    ...(params !== undefined && {
      filter_query_params: true,
      query_params_list: params,
      whitelist_params_mode: keepParams !== undefined,
    }),
    allow_query_params: flags.skipQueries && false,
    check_external_links: flags.checkExternal,
    resource_checker: flags.skipResources && false,
    keep_assets: flags.keepAssets === true ? ASSET_KINDS : flags.keepAssets?.split(/\s*,\s*/),
    ajax_crawling: flags.ajax,
    custom_fields: flags.scrape?.map((text) => {
      const [name, expression] = pair(text, '=', '--scrape price=.price');
      const [, kind = 'css', rest] = /^(?:(css|xpath|regex):)?(.*)$/s.exec(expression) ?? [];
      return { name, [kind]: rest };
    }),
  };
}

function browserSettings(flags: SettingFlags): Settings {
  return {
    js_rendering: flags.render,
    render_wait: numberOrText(flags.renderWait),
    screenshots: flags.screenshots,
    watched_resources: flags.watch,
    block_trackers: flags.blockTrackers,
    cwv_sample_size: numberOrText(flags.vitals),
  };
}

function requestSettings(flags: SettingFlags, file: Settings): Settings {
  const headers = headersIn(flags);
  if (flags.authScheme !== undefined && flags.auth === undefined) throw new InputError('--auth-scheme needs --auth.');
  const addresses = flags.resolve?.map((text) => pair(text, '=', '--resolve www.example.com=203.0.113.7'));
  return {
    user_agent: flags.userAgent,
    agent_kind: flags.mobile && 'mobile',
    extra_headers:
      headers.length === 0
        ? undefined
        : { ...(isObject(file.extra_headers) && file.extra_headers), ...Object.fromEntries(headers) },
    http_auth: flags.auth === undefined ? undefined : { ...loginIn(flags.auth), scheme: flags.authScheme ?? 'Basic' },
    dns:
      addresses &&
      [...Map.groupBy(addresses, ([host]) => host)].map(([host, pairs]) => ({ host, ips: pairs.map(([, ip]) => ip) })),
    use_saved_logins: flags.savedLogin,
    proxy: flags.proxy,
    use_proxy: flags.proxy === undefined ? undefined : true,
    accept_invalid_certificates: flags.insecure,
  };
}

/** The values of a repeated header are joined, as HTTP has it. */
function headersIn({ header = [], cookie = [] }: SettingFlags): [string, string][] {
  const given = [
    ...header.map((text) => pair(text, ':', '--header "Accept-Language: de"')),
    ...cookie.map((text): [string, string] => ['Cookie', text]),
  ];
  return [...Map.groupBy(given, ([name]) => name.toLowerCase())].map(([key, pairs]) => [
    pairs[0]?.[0] ?? key,
    pairs.map(([, value]) => value).join(key === 'cookie' ? '; ' : ', '),
  ]);
}

function loginIn(text: string): Settings {
  const [, username, password = process.env.GOSSAMER_PASSWORD] = /^([^:]*)(?::(.*))?$/s.exec(text) ?? [];
  if (password === undefined) throw new InputError('Give --auth user:password, or the password in GOSSAMER_PASSWORD.');
  return { username, password };
}

/** For the start URL's host with and without `www.`, since one often redirects to the other. */
async function robotsSetting(
  { robots, ignoreRobots }: SettingFlags,
  startUrl: string,
): Promise<Settings[] | undefined> {
  if (robots !== undefined && ignoreRobots) throw new InputError('Give --robots or --ignore-robots, not both.');
  const content = robots === undefined ? ignoreRobots && '' : await readRobotsFile(robots);
  const host = URL.parse(startUrl)?.hostname.replace(/^www\./, '');
  if (content === undefined || !host) return undefined;
  return [host, `www.${host}`].filter((one) => URL.canParse(`http://${one}`)).map((one) => ({ host: one, content }));
}

/** The text is not repeated, since it may be a secret. */
function pair(text: string, sign: string, example: string): [string, string] {
  const at = text.indexOf(sign);
  if (at < 1) throw new InputError(`${example.split(' ')[0]} needs a name and "${sign}", as in ${example}.`);
  return [text.slice(0, at).trim(), text.slice(at + 1).trim()];
}

/** Anything but a plain decimal stays text, for the configuration's own check to refuse by name. */
export function numberOrText(text: string | undefined): number | string | undefined {
  return text !== undefined && /^\d*\.?\d+$/.test(text) ? Number(text) : text?.toLowerCase();
}
