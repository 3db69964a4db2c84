import type { CrawlConfig } from '../crawl/config.ts';
import { counted } from '../text/strings.ts';
import { failedCount, type Survey } from './gaps.ts';
import type { Adjustment } from './report.ts';

const MIN_SPEED = 0.1;
/** A site that refuses requests gets no more than this, however fast the crawl was. */
const SLOWED_SPEED = 10;
const MAX_TIMEOUT_SECONDS = 120;
const LOWERED_CONCURRENCY = 4;
/** What a 5xx gets unless `max_retries` is set, and the most that relaxing gives. */
const USUAL_RETRIES = 2;
const MOST_RETRIES = 5;
const MANY_FAILURES = { count: 3, share: 0.1 };

export type Tunable = Pick<
  CrawlConfig,
  'js_rendering' | 'ajax_crawling' | 'max_speed' | 'timeout' | 'max_concurrency' | 'max_retries'
>;

/** Why pages cannot be rendered; null if they can. */
export type RenderingBar = string | null;

/** What no setting mends, and a person has to see to. */
export function flagsFor({ failures }: Survey, config: Tunable, bar: RenderingBar): Adjustment[] {
  const { authRequired = 0, emptyShell = 0 } = failures;
  const flag = (detection: Adjustment['detection'], description: string): Adjustment[] => [
    { detection, setting: null, from: null, to: null, description },
  ];
  return [
    ...(authRequired > 0
      ? flag('authRequired', `authentication is required: ${counted(authRequired, 'URL')} answered 401 or 403`)
      : []),
    ...(emptyShell > 0 && !config.js_rendering && bar !== null
      ? flag('spa', `${counted(emptyShell, 'empty app shell')} cannot be rendered: ${bar}`)
      : []),
  ];
}

/** The changes for the next iteration. Each setting changes once at most, for the first cause that calls for it. */
export function adjustmentsFor(survey: Survey, config: Tunable, bar: RenderingBar): Adjustment[] {
  const { emptyShell = 0, rateLimited = 0, timeout: timeouts = 0 } = survey.failures;
  const changes: Adjustment[] = [];
  const change = <Key extends keyof Tunable>(
    detection: Adjustment['detection'],
    setting: Key,
    to: Tunable[Key],
    description: string,
  ): void => {
    if (to !== config[setting] && !changes.some((made) => made.setting === setting))
      changes.push({ detection, setting, from: config[setting], to, description });
  };
  const bePatient = (detection: Adjustment['detection'], factor: number): void => {
    const timeout = Math.min(MAX_TIMEOUT_SECONDS, rounded(config.timeout * factor));
    change(detection, 'timeout', timeout, `increasing the timeout to ${timeout} s`);
    const most = Math.min(LOWERED_CONCURRENCY, Math.ceil((config.max_concurrency ?? Number.POSITIVE_INFINITY) / 2));
    change(detection, 'max_concurrency', most, `reducing concurrency to ${most}`);
  };

  if (emptyShell > 0 && bar === null) {
    change('spa', 'js_rendering', true, `enabling JS rendering, for ${counted(emptyShell, 'empty app shell')}`);
    change('spa', 'ajax_crawling', false, 'no longer asking for pre-rendered copies');
  }
  const isLimited = rateLimited > 0 || survey.wasThrottled;
  if (isLimited) {
    const half = config.max_speed === 'max' ? SLOWED_SPEED : config.max_speed / 2;
    const speed = Math.max(MIN_SPEED, rounded(Math.min(SLOWED_SPEED, half)));
    change(
      'rateLimiting',
      'max_speed',
      speed,
      `increasing the crawl delay to ${rounded(1 / speed)} s, after 429 responses`,
    );
  }
  if (timeouts > 0) bePatient('timeouts', 2);
  const failed = failedCount(survey) - emptyShell;
  if (failed >= MANY_FAILURES.count && failed >= MANY_FAILURES.share * (failed + survey.downloaded)) {
    bePatient('manyFailures', 1.5);
    // More tries would only add to the load of a site that is slow, or says that it has too much.
    const retries = (config.max_retries ?? USUAL_RETRIES) + 1;
    if (timeouts === 0 && !isLimited && retries <= MOST_RETRIES)
      change(
        'manyFailures',
        'max_retries',
        retries,
        `relaxing retries to ${retries}, for ${counted(failed, 'failed URL')}`,
      );
  }
  return changes;
}

export function adjusted<Config extends Tunable>(config: Config, adjustments: readonly Adjustment[]): Config {
  const changes = adjustments.flatMap(({ setting, to }) => (setting === null ? [] : [[setting, to]]));
  return { ...config, ...Object.fromEntries(changes) };
}

function rounded(number: number): number {
  return Math.round(number * 100) / 100;
}
