import * as z from 'zod';
import { JUDGED_TABLES } from '../audit/rule.ts';
import { between, flag, label, listOf } from '../input.ts';
import { ALERT_SEVERITIES } from './alerts.ts';

const count = (min: number): z.ZodNumber => between(min, 1_000_000_000);

/** The least that raises an alert, or false for never. */
function leastOf(value: number, unit: string): z.ZodDefault<z.ZodType<number | false>> {
  return z
    .union([count(1), z.literal(false)], { error: `must be a number of ${unit} from 1, or false` })
    .default(value);
}

const Threshold = z
  .strictObject({
    name: label.optional(),
    rule: z.string().max(100).optional(),
    /** Checked with the whole configuration, which says what fields and rules there are. */
    filter: z.record(z.string(), z.unknown()).optional(),
    table: z.enum([...JUDGED_TABLES, 'issues']).optional(),
    above: count(0).optional(),
    below: count(1).optional(),
    rise: count(1).optional(),
    fall: count(1).optional(),
    severity: z.enum(ALERT_SEVERITIES).default('warning'),
  })
  .refine(
    ({ rule, filter }) => (rule === undefined) !== (filter === undefined),
    'must have a rule or a filter, and not both',
  )
  .refine(({ rule, table }) => rule === undefined || table === undefined, 'can have a table only with a filter')
  .refine(
    ({ above, below, rise, fall }) => (above ?? below ?? rise ?? fall) !== undefined,
    'must have above, below, rise or fall',
  );

export type Threshold = z.output<typeof Threshold>;

export const AlertSettings = z.strictObject({
  new_broken_links: leastOf(1, 'URLs'),
  new_noindex_pages: leastOf(1, 'pages'),
  new_errors: leastOf(1, 'URLs'),
  new_redirects: leastOf(3, 'pages'),
  lost_canonicals: leastOf(1, 'pages'),
  disappeared_pages: leastOf(1, 'pages'),
  new_pages_detected: leastOf(1, 'pages'),
  response_time_spike: leastOf(2000, 'milliseconds'),
  robots_txt_changed: flag.default(true),
  thresholds: listOf(Threshold, 20).default([]),
});

export type AlertSettings = z.output<typeof AlertSettings>;

/** A configuration that was stored before an alert existed has it at its default. */
export function leastFor(
  settings: AlertSettings,
  type: Exclude<keyof AlertSettings, 'robots_txt_changed' | 'thresholds'>,
): number | false {
  return settings[type] ?? AlertSettings.parse({})[type];
}

/** What is done with a crawl's baseline when it ends. */
export const MONITOR_SETTINGS = { trigger_coc: flag.default(false), alerts: AlertSettings.prefault({}) };
