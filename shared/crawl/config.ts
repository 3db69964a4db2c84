import { isDeepStrictEqual } from 'node:util';
import * as z from 'zod';
import { AUDIT_SETTINGS } from '../audit/settings.ts';
import { CONNECTOR_KEYS, CONNECTOR_SETTINGS } from '../connectors/settings.ts';
import { type Problem, refuseFields } from '../errors.ts';
import { fileIdsOf, INGEST_SETTINGS } from '../ingest/settings.ts';
import { between, flag, httpUrl, label, parseInput } from '../input.ts';
import { MONITOR_SETTINGS } from '../monitor/settings.ts';
import { Notifications, notificationsOf } from '../notify/settings.ts';
import { SearchConsoleParams } from '../rankings/params.ts';
import { clip } from '../text/strings.ts';
import { conflictsIn } from './settings/conflicts.ts';
import { customFields } from './settings/custom-fields.ts';
import { RENDER_SETTINGS } from './settings/rendering.ts';
import { REQUEST_SETTINGS } from './settings/requests.ts';
import { SCOPE_SETTINGS } from './settings/scope.ts';

export const MAX_SPEED = 10_000;
export const MAX_BODY_MB = 16;
const SPEED_ERROR = 'must be a number of URLs a second from 0.1 to 10,000, or "max"';

export const ConfigSchema = z.strictObject({
  name: label.default('default'),
  start_url: httpUrl,
  max_speed: z
    .union([z.number().min(0.1, SPEED_ERROR).max(MAX_SPEED, SPEED_ERROR), z.literal('max')], { error: SPEED_ERROR })
    .default(10),
  max_url: between(1, 10_000_000).default(2_000_000),
  max_depth: between(1, 100_000).default(15),
  max_query_variants: between(1, 10_000_000).default(10_000),
  timeout: between(0.1, 120, 'number').default(30),
  max_concurrency: between(1, 1000).nullable().default(null),
  max_retries: between(0, 10).nullable().default(null),
  finish_on_pause: flag.default(false),
  max_body_mb: between(1, MAX_BODY_MB).default(MAX_BODY_MB),
  notifications: Notifications.prefault({}),
  ...SCOPE_SETTINGS,
  ...INGEST_SETTINGS,
  ...REQUEST_SETTINGS,
  ...RENDER_SETTINGS,
  ...AUDIT_SETTINGS,
  ...MONITOR_SETTINGS,
  ...CONNECTOR_SETTINGS,
  custom_fields: customFields.default([]),
  google_search_console_params: SearchConsoleParams,
});

export type CrawlConfig = z.output<typeof ConfigSchema> & { use_proxy: boolean };

/** Settings of the configuration format that we do not honour. Each is accepted only at the value that asks for nothing. */
const INERT_VALUES = new Map<string, unknown>(
  Object.entries({
    webhooks: [],
  }),
);

/** The format itself says that these do nothing. */
const RETIRED_KEYS = new Set(['reuse_cookies', 'scheduling_period', 'scheduling_start_date', 'scheduling_timezone']);

/** Checks a crawl configuration and fills in its defaults. */
export function parseConfig(
  settings: Readonly<Record<string, unknown>>,
  required: readonly string[] = [],
): CrawlConfig {
  const entries = Object.entries(settings);
  const isOurs = ([key]: [string, unknown]): boolean => Object.hasOwn(ConfigSchema.shape, key);
  const missing = required.filter((key) => settings[key] === undefined);
  const parsed = parseInput(ConfigSchema, Object.fromEntries(entries.filter(isOurs)), [
    ...missing.map((key): Problem => ({ key, type: 'required', message: 'is required' })),
    ...entries.filter((entry) => !isOurs(entry)).flatMap(foreignKeyProblem),
  ]);
  // A setting that `{}` turns off comes out as undefined, which is no JSON.
  for (const [key, value] of Object.entries(parsed)) if (value === undefined) Reflect.deleteProperty(parsed, key);
  const config = { ...parsed, use_proxy: parsed.use_proxy ?? parsed.proxy !== null };
  const conflicts = conflictsIn(config);
  if (conflicts.length > 0) throw refuseFields(conflicts);
  return config;
}

/** With every key of the format, since clients read them. `parseConfig` takes it back. */
export function showConfig(config: CrawlConfig): Record<string, unknown> {
  return {
    ...config,
    google_search_console_params: config.google_search_console_params ?? {},
    user_input_files: fileIdsOf(config),
    http_auth: config.http_auth ?? {},
    notifications: notificationsOf(config),
    ...Object.fromEntries(CONNECTOR_KEYS.map((key) => [key, config[key] ?? {}])),
    ...Object.fromEntries(INERT_VALUES),
  };
}

function foreignKeyProblem([key, value]: [string, unknown]): Problem[] {
  if (RETIRED_KEYS.has(key)) return [];
  if (INERT_VALUES.has(key)) {
    const inert = INERT_VALUES.get(key);
    const message = `is not supported by this release: leave it out, or set it to ${JSON.stringify(inert)}`;
    return isDeepStrictEqual(value, inert) ? [] : [{ key, type: 'invalid', message }];
  }
  const similar = Object.keys(ConfigSchema.shape).find((known) => resembles(key, known));
  const message = `is not a known setting${similar ? ` (did you mean ${similar}?)` : ''}`;
  return [{ key: clip(key, 100), type: 'unknown', message }];
}

/** Alike but for case, separators and an ending of a letter or two. */
function resembles(typed: string, known: string): boolean {
  const [one = '', other = ''] = [typed, known].map((key) => key.toLowerCase().replace(/[^a-z]/g, ''));
  return Math.abs(one.length - other.length) <= 2 && (one.startsWith(other) || other.startsWith(one));
}
