import * as z from 'zod';
import type { Tier } from '../../../shared/accounts/tiers.ts';
import { between, flag, listOf } from '../../../shared/input.ts';

export const FORMATS = ['csv', 'json', 'xml'] as const;
/** It becomes the name of an element in XML. */
export const fieldName = z
  .string()
  .regex(/^[a-z_][\w.-]{0,99}$/i, 'must be up to 100 letters, digits, dots, dashes and _');
export const MAX_FIELDS = 200;

export const text = z.string().max(20_000);

/** A setting of which we honour only the default. */
function only<const Value extends string | number | boolean>(
  value: Value,
  reason: string,
): z.ZodDefault<z.ZodLiteral<Value>> {
  return z.literal(value, { error: `can only be ${JSON.stringify(value)}: ${reason}` }).default(value as never);
}

const NO_PAGESPEED = "Google's PageSpeed service is not used, but the REST API has cwv_sample_size";

/** By the lowest tier that may change them. */
const BY_TIER = {
  user: {
    maxDepth: between(1, 10).default(3),
    maxUrls: between(1, 5_000_000).default(5_000_000),
    crawlDelay: between(0, 10, 'number').default(1),
    followRedirects: only(true, 'each redirect is a row, and its target is fetched'),
    crawlExternalLinks: flag.default(false),
    exportFormat: z.enum(FORMATS).default('csv'),
    exportFields: listOf(fieldName, MAX_FIELDS).default(['url', 'status_code', 'title', 'meta_description', 'h1']),
    issueExclusionPatterns: text.default(''),
  },
  extra: {
    userAgent: text.min(1).default('Gossamer'),
    timeout: between(1, 120, 'number').default(10),
    retries: between(0, 10).default(3),
    acceptLanguage: text.default('en-US,en;q=0.9'),
    respectRobotsTxt: flag.default(true),
    allowCookies: flag.default(true),
    discoverSitemaps: flag.default(true),
    enablePageSpeed: only(false, NO_PAGESPEED),
    googleApiKey: only('', NO_PAGESPEED),
    customCSS: text.default(''),
    includeExtensions: text.default('html,htm,php,asp,aspx,jsp'),
    excludeExtensions: text.default('pdf,doc,docx,zip,exe,dmg'),
    includePatterns: text.default(''),
    excludePatterns: text.default(''),
    maxFileSize: between(1, 1000).default(50),
    crawlImages: flag.default(true),
    enableJavaScript: flag.default(false),
    jsWaitTime: between(0, 30, 'number').default(3),
    jsTimeout: between(5, 120, 'number').default(30),
    jsBrowser: only('chromium', 'there is no other browser'),
    jsHeadless: only(true, 'the browser has no window'),
    jsUserAgent: text.min(1).default('Gossamer'),
    jsViewportWidth: between(800, 4000).default(1920),
    jsViewportHeight: between(600, 3000).default(1080),
    jsMaxConcurrentPages: between(1, 10).default(3),
  },
  admin: {
    concurrency: between(1, 50).default(5),
    memoryLimit: only(512, 'a crawl is not held in memory'),
    logLevel: only('INFO', 'the log has no levels'),
    saveSession: only(false, 'every crawl is stored, and its cookies are not'),
    enableProxy: flag.default(false),
    proxyUrl: text.default(''),
    customHeaders: text.default(''),
    enableDuplicationCheck: flag.default(true),
    duplicationThreshold: between(0.75, 1, 'number').default(0.85),
  },
} as const;

export const Settings = z.strictObject({ ...BY_TIER.user, ...BY_TIER.extra, ...BY_TIER.admin });
export type Settings = z.output<typeof Settings>;
export const DEFAULTS: Settings = Settings.parse({});

export function tierOf(key: string): Tier {
  return Object.hasOwn(BY_TIER.admin, key) ? 'admin' : Object.hasOwn(BY_TIER.extra, key) ? 'extra' : 'user';
}
