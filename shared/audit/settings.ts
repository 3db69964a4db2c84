import * as z from 'zod';
import { flag, label, listOf } from '../input.ts';
import { formatCount } from '../text/strings.ts';
import { JUDGED_TABLES, SEVERITIES } from './rule.ts';
import { RULES } from './rules.ts';

const wildcards = listOf(
  z
    .string()
    .max(1000)
    .regex(/^(?:[/*]|https?:\/\/)/i, 'must start with /, * or http, as /admin/* does'),
  100,
);

/** `"off"`, `false`, a severity and a number are short for the object. */
function spelledOut(value: unknown): unknown {
  if (value === 'off' || typeof value === 'boolean') return { enabled: value === true };
  return typeof value === 'string' ? { severity: value } : typeof value === 'number' ? { threshold: value } : value;
}

const RuleSetting = z.preprocess(
  spelledOut,
  z.strictObject({
    enabled: flag.optional(),
    severity: z.enum(SEVERITIES).optional(),
    threshold: z.number().optional(),
    exclude: wildcards.optional(),
  }),
);

const rules = z.record(z.string(), RuleSetting).superRefine((settings, context) => {
  for (const [id, { threshold }] of Object.entries(settings)) {
    const refuse = (message: string, ...path: string[]): void =>
      context.addIssue({ code: 'custom', path: [id, ...path], message });
    const rule = RULES.find((one) => one.id === id);
    const [min = 0, max = 0] = rule?.threshold?.range ?? [];
    if (rule === undefined) refuse('is not a rule that "gossamer rules" lists');
    else if (threshold === undefined) continue;
    else if (rule.threshold === undefined) refuse('is not something that this rule has', 'threshold');
    else if (threshold < min || threshold > max) refuse(`must be from ${min} to ${formatCount(max)}`, 'threshold');
  }
});

const advice = z.string().trim().min(1).max(1000);

const CustomRule = z.strictObject({
  id: z
    .string()
    .regex(/^[a-z][a-z\d_]{0,49}$/, 'must be up to 50 lower-case letters, digits and _, starting with a letter')
    .refine((id) => ![...SEVERITIES, ...RULES.map((rule) => rule.id)].includes(id), 'is taken by Gossamer'),
  /** Checked with the whole configuration, which says what fields there are. */
  filter: z.record(z.string(), z.unknown()).refine((filter) => Object.keys(filter).length > 0, 'must not be empty'),
  table: z.enum(JUDGED_TABLES).default('pages'),
  severity: z.enum(SEVERITIES).default('warning'),
  title: label.optional(),
  why: advice.optional(),
  fix: advice.optional(),
});

export type CustomRule = z.output<typeof CustomRule>;

/** What the audit looks for. */
export const AUDIT_SETTINGS = {
  rules: rules.default({}),
  audit_exclude: wildcards.default([]),
  traffic_field: z
    .string()
    .regex(/^[a-z][a-z\d_]{0,99}$/, 'must be the name of a field of pages')
    .nullable()
    .default(null),
  custom_rules: listOf(CustomRule, 50)
    .refine((all) => new Set(all.map(({ id }) => id)).size === all.length, 'must have different ids')
    .default([]),
};
