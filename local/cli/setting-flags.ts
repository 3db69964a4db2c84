/** A flag of `crawl` that stands for a setting. */
export interface SettingFlag {
  readonly flags: string;
  readonly help: string;
  /** The setting, which names the flag in an error. */
  readonly key: string;
  /** It may be given several times. */
  readonly repeats?: boolean;
}

const flag = (flags: string, key: string, help: string): SettingFlag => ({ flags, key, help });
const repeated = (flags: string, key: string, help: string): SettingFlag => ({ flags, key, help, repeats: true });

/** By the heading that they have in the help. */
export const SETTING_FLAGS: Record<string, readonly SettingFlag[]> = {
  Limits: [
    flag('--speed <n|max>', 'max_speed', 'URLs a second (default: 10)'),
    flag('--max-urls <n>', 'max_url', 'stop after this many pages (default: 2000000)'),
    flag('--max-depth <n>', 'max_depth', 'go no deeper than this; the start URL is 1 (default: 15)'),
    flag('--timeout <seconds>', 'timeout', 'for each request (default: 30)'),
  ],
  'What to fetch': [
    repeated('--include <regex>', 'include_patterns', 'only pages whose URL matches'),
    repeated('--exclude <regex>', 'exclude_patterns', 'nothing whose URL matches'),
    repeated('--also <url>', 'alternate_start_urls', 'another URL to start at'),
    flag('--subdomains', 'crawl_subdomains', "the whole of the start URL's domain"),
    flag('--list <file>', 'url_list', 'only the URLs in a list, a table or a sitemap'),
    repeated('--sitemap <url>', 'sitemaps', 'a sitemap to read, beside those in robots.txt'),
    flag('--sitemap-only', 'sitemap_only', 'only the start URL and what sitemaps list'),
    flag('--keep-params <names>', 'query_params_list', 'drop all query parameters but these, such as page,id'),
    flag('--drop-params <names>', 'query_params_list', 'drop these query parameters, such as utm_*,ref'),
    flag('--skip-queries', 'allow_query_params', 'no page whose URL has a query'),
    flag('--robots <file>', 'robots_txt', "obey this file, and not the site's robots.txt"),
    flag('--ignore-robots', 'robots_txt', "do not obey the site's robots.txt"),
    flag('--robots-token <bot>', 'robots_token', "obey robots.txt's rules for this bot, such as googlebot"),
    flag('--check-external', 'check_external_links', 'check links to other sites'),
    flag('--skip-resources', 'resource_checker', 'do not check images, scripts and styles'),
    flag('--keep-assets [kinds]', 'keep_assets', 'store all that an offline copy needs, or some: image,font,style'),
    flag('--ajax', 'ajax_crawling', 'ask for pre-rendered copies with _escaped_fragment_'),
    repeated(
      '--scrape <name=css>',
      'custom_fields',
      'add the field custom_<name>; or name=xpath:... or name=regex:...',
    ),
  ],
  'With a browser': [
    flag('--render', 'js_rendering', "run each page's scripts in Chromium"),
    flag('--render-wait <seconds>', 'render_wait', 'wait this much longer on each page'),
    flag('--screenshots', 'screenshots', 'keep a picture of each page'),
    repeated('--watch <regex>', 'watched_resources', 'record only the requests whose URL matches'),
    flag('--block-trackers', 'block_trackers', 'refuse requests to advertising and analytics services'),
    flag('--vitals <pages>', 'cwv_sample_size', 'measure Core Web Vitals on this many pages, with Lighthouse'),
  ],
  'How to ask': [
    flag('--user-agent <name>', 'user_agent', 'a name, or a whole User-Agent'),
    flag('--mobile', 'agent_kind', 'as a phone'),
    repeated('--header <name:value>', 'extra_headers', 'an extra header'),
    repeated('--cookie <name=value>', 'extra_headers.Cookie', 'a cookie'),
    flag('--auth <user:password>', 'http_auth', 'log in; with only a user, the password is in GOSSAMER_PASSWORD'),
    flag('--auth-scheme <scheme>', 'http_auth.scheme', 'basic (the default), digest or ntlm'),
    flag('--auth-file <file>', 'use_saved_logins', 'log in with the cookies in a Netscape or JSON file'),
    flag('--auth-url <url>', 'use_saved_logins', 'log in at this page first, in a browser'),
    flag('--saved-login', 'use_saved_logins', 'use the login that was saved for the site'),
    repeated('--resolve <host=address>', 'dns', 'connect to this address for this host'),
    flag('--proxy <url>', 'proxy', 'an HTTP proxy'),
    flag('--insecure', 'accept_invalid_certificates', "accept the site's certificate, whatever it is"),
  ],
};

export interface SettingFlags {
  readonly config?: string;
  readonly speed?: string;
  readonly maxUrls?: string;
  readonly maxDepth?: string;
  readonly timeout?: string;
  readonly include?: string[];
  readonly exclude?: string[];
  readonly also?: string[];
  readonly subdomains?: true;
  readonly list?: string;
  readonly sitemap?: string[];
  readonly sitemapOnly?: true;
  readonly keepParams?: string;
  readonly dropParams?: string;
  readonly skipQueries?: true;
  readonly robots?: string;
  readonly robotsToken?: string;
  readonly ignoreRobots?: true;
  readonly checkExternal?: true;
  readonly skipResources?: true;
  readonly keepAssets?: string | true;
  readonly ajax?: true;
  readonly scrape?: string[];
  readonly render?: true;
  readonly renderWait?: string;
  readonly screenshots?: true;
  readonly watch?: string[];
  readonly blockTrackers?: true;
  readonly vitals?: string;
  readonly userAgent?: string;
  readonly mobile?: true;
  readonly header?: string[];
  readonly cookie?: string[];
  readonly auth?: string;
  readonly authScheme?: string;
  readonly authFile?: string;
  readonly authUrl?: string;
  readonly savedLogin?: true;
  readonly resolve?: string[];
  readonly proxy?: string;
  readonly insecure?: true;
}
