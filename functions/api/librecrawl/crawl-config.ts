import type { Caller } from '../../../shared/accounts/access.ts';
import { RULES } from '../../../shared/audit/rules.ts';
import { MAX_BODY_MB, parseConfig } from '../../../shared/crawl/config.ts';
import { refuseField } from '../../../shared/errors.ts';
import { patternOfEndings, robotsAllowingAll, speedOfDelay } from '../desktop-settings.ts';
import { withNames } from '../faults.ts';
import { fnmatchPattern, linesOf } from './exclusions.ts';
import { NAMED_RULES, THRESHOLDS } from './issues.ts';
import { DEFAULTS, type Settings } from './settings.ts';

/** The settings that a fault in our configuration can come from. */
const SOURCES: readonly (readonly [ours: RegExp, theirs: keyof Settings])[] = [
  [/^extra_headers\.User-Agent/, 'userAgent'],
  [/^extra_headers\.Accept-Language/, 'acceptLanguage'],
  [/^extra_headers/, 'customHeaders'],
  [/^include_patterns/, 'includePatterns'],
  [/^exclude_patterns/, 'excludePatterns'],
  [/^page_extensions/, 'includeExtensions'],
  [/^render_wait/, 'jsWaitTime'],
  [/proxy/, 'proxyUrl'],
];

/** A crawl configuration, in our own terms. */
export function crawlSettingsOf(settings: Settings, url: string, { tier }: Caller): Record<string, unknown> {
  const { enableJavaScript, concurrency, crawlDelay } = settings;
  return {
    name: 'LibreCrawl API',
    start_url: url,
    // The start URL is at depth 0 there.
    max_depth: settings.maxDepth + 1,
    max_url: settings.maxUrls,
    max_speed: speedOfDelay(crawlDelay, tier),
    max_concurrency: enableJavaScript ? Math.min(concurrency, settings.jsMaxConcurrentPages) : concurrency,
    max_retries: settings.retries,
    max_body_mb: Math.min(settings.maxFileSize, MAX_BODY_MB),
    timeout: enableJavaScript ? settings.jsTimeout : settings.timeout,
    check_external_links: settings.crawlExternalLinks,
    resource_checker: settings.crawlImages,
    discover_sitemaps: settings.discoverSitemaps,
    robots_txt: settings.respectRobotsTxt ? [] : robotsAllowingAll([url]),
    page_extensions: extensionsOf(settings.includeExtensions),
    include_patterns: expressionsOf(settings.includePatterns),
    exclude_patterns: [...expressionsOf(settings.excludePatterns), ...endingIn(settings.excludeExtensions)],
    use_cookies: settings.allowCookies,
    extra_headers: headersOf(settings),
    proxy: settings.enableProxy ? settings.proxyUrl.trim() : null,
    ...(enableJavaScript && {
      js_rendering: true,
      render_wait: settings.jsWaitTime,
      viewport: { width: settings.jsViewportWidth, height: settings.jsViewportHeight },
    }),
    rules: {
      // This API reports every finding, and a rule that is named does.
      ...Object.fromEntries(RULES.flatMap(({ id }) => (NAMED_RULES.includes(id) ? [[id, true]] : []))),
      ...THRESHOLDS,
      duplicate_content: settings.enableDuplicationCheck,
      near_duplicate_content: settings.enableDuplicationCheck && settings.duplicationThreshold,
    },
  };
}

/** Refuses, by their own names, settings with which no crawl could start. */
export function requireUsable(settings: Settings, caller: Caller): void {
  try {
    parseConfig(crawlSettingsOf(settings, 'https://example.com/', caller));
  } catch (error) {
    throw withNames(error, (key) => SOURCES.find(([ours]) => ours.test(key))?.[1] ?? key);
  }
}

function extensionsOf(list: string): string[] {
  return list.split(/[\s,;]+/).flatMap((extension) => extension.replace(/^\*?\./, '') || []);
}

function endingIn(list: string): string[] {
  const extensions = extensionsOf(list);
  if (!extensions.every((extension) => /^[a-z\d]+(?:\.[a-z\d]+)*$/i.test(extension)))
    throw refuseField('excludeExtensions', 'must be file extensions, such as pdf,zip');
  return patternOfEndings(extensions);
}

/** They are regular expressions. None of those starts with `*`, so one that does is a wildcard. */
function expressionsOf(lines: string): string[] {
  return linesOf(lines).map((line) => (line.startsWith('*') ? `^${fnmatchPattern(line)}$` : line));
}

function headersOf({
  userAgent,
  jsUserAgent,
  enableJavaScript,
  acceptLanguage,
  customHeaders,
}: Settings): Record<string, string> {
  const agent = enableJavaScript && jsUserAgent !== DEFAULTS.jsUserAgent ? jsUserAgent : userAgent;
  const custom = linesOf(customHeaders).map((line): [string, string] => {
    const colon = line.indexOf(':');
    if (colon < 1) throw refuseField('customHeaders', 'must be lines of the form "Name: value"');
    return [line.slice(0, colon).trim(), line.slice(colon + 1).trim()];
  });
  const usual = Object.entries({
    'User-Agent': agent === DEFAULTS.userAgent ? '' : agent,
    'Accept-Language': acceptLanguage,
  }).filter(([name, value]) => value !== '' && !custom.some(([given]) => given.toLowerCase() === name.toLowerCase()));
  return Object.fromEntries([...usual, ...custom]);
}
