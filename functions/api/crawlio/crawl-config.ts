import type { Caller } from '../../../shared/accounts/access.ts';
import { ASSET_KINDS } from '../../../shared/copies/kinds.ts';
import { TRACKING_PARAMETERS } from '../../../shared/url/query-filter.ts';
import { patternOfEndings, robotsAllowingAll, speedOfDelay } from '../desktop-settings.ts';
import type { Settings } from './settings.ts';

const IMAGES = ['png', 'apng', 'jpg', 'jpeg', 'gif', 'webp', 'avif', 'svg', 'ico', 'bmp', 'tif', 'tiff', 'heic'];
const VIDEOS = ['mp4', 'm4v', 'webm', 'ogv', 'mov', 'avi', 'mkv', 'mpg', 'mpeg', 'wmv'];

/** A crawl configuration, in our own terms. */
export function crawlSettingsOf(
  { settings, policy }: Settings,
  urls: readonly string[],
  { tier }: Caller,
): Record<string, unknown> {
  const { downloadImages, downloadVideo } = settings;
  return {
    name: 'Crawlio API',
    start_url: urls[0],
    alternate_start_urls: urls.slice(1),
    allow_other_domains: urls.length > 1,
    crawl_subdomains: policy.scopeMode === 'includeSubdomains',
    // There 0 is no limit, and the start URL is not counted as a level.
    max_depth: (policy.maxDepth || 99_999) + 1,
    max_url: policy.maxPagesPerCrawl || 10_000_000,
    robots_txt: policy.respectRobotsTxt ? [] : robotsAllowingAll(urls),
    follow_nofollow: !policy.respectRobotsTxt,
    max_speed: speedOfDelay(settings.crawlDelay, tier),
    max_concurrency: settings.maxConcurrent,
    max_retries: settings.maxRetries,
    finish_on_pause: true,
    timeout: settings.timeout,
    use_saved_logins: true,
    // The checker fetches every image, whatever its name.
    resource_checker: downloadImages,
    keep_assets: ASSET_KINDS.filter(
      (kind) => (kind !== 'image' || downloadImages) && (kind !== 'video' || downloadVideo),
    ),
    exclude_patterns: patternOfEndings([...(downloadImages ? [] : IMAGES), ...(downloadVideo ? [] : VIDEOS)]),
    ...(settings.stripTrackingParams && {
      filter_query_params: true,
      whitelist_params_mode: false,
      query_params_list: TRACKING_PARAMETERS,
    }),
  };
}
