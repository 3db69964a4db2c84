import * as z from 'zod';
import { type Problem, refuseFields } from './errors.ts';
import { regexProblem } from './text/regex.ts';
import { clip, formatCount } from './text/strings.ts';
import { MAX_URL_LENGTH, resolveUrl } from './url/resolve.ts';

export function between(min: number, max: number, kind: 'whole number' | 'number' = 'whole number'): z.ZodNumber {
  const error = `must be a ${kind} from ${formatCount(min)} to ${formatCount(max)}`;
  const number = z.number({ error }).min(min, { error }).max(max, { error });
  return kind === 'number' ? number : number.int({ error });
}

/** A record's id, as text. */
export const ID_PATTERN = /^[1-9]\d{0,9}$/;

/** A whole number that may come as text. */
export function count(max: number, min = 0): z.ZodType<number> {
  return z.preprocess(
    (value) => (typeof value === 'string' && /^\d+$/.test(value) ? Number(value) : value),
    between(min, max),
  );
}

export const flag = z.boolean({ error: 'must be true or false' });

/** What a person calls a thing. */
export const label = z
  .string({ error: 'must be text' })
  .trim()
  .min(1, 'must not be empty')
  .max(200, 'must be at most 200 characters long')
  .refine((text) => text.isWellFormed() && !/\p{Cc}/u.test(text), 'must not hold control characters');

export const httpUrl = z.string({ error: 'must be an http or https URL' }).transform((text, context) => {
  const url = resolveUrl(text);
  const { username, password } = URL.parse(text) ?? {};
  if (username || password) context.addIssue('must not hold a user name or password');
  else if (url === null) context.addIssue(`must be an http or https URL, not ${quoted(text.replace(/[^/]*@/, ''))}`);
  else if (url.length > MAX_URL_LENGTH) context.addIssue(`must be at most ${MAX_URL_LENGTH} characters long`);
  return url ?? text;
});

/** A host's name, perhaps with a port, as a URL has it. */
export const hostName = z.string().transform((text, context) => {
  const url = /^[^/?#@\s]+$/.test(text) ? URL.parse(`http://${text}`) : null;
  if (url === null) context.addIssue('must be a host name, such as www.example.com');
  return url?.host ?? text;
});

export const regex = z
  .string()
  .min(1)
  .superRefine((pattern, context) => {
    const problem = regexProblem(pattern);
    if (problem !== undefined) context.addIssue(problem);
  });

export function listOf<Item extends z.ZodType>(item: Item, max: number): z.ZodArray<Item> {
  return z.array(item).max(max, `may have at most ${formatCount(max)} items`);
}

export function quoted(text: string): string {
  return JSON.stringify(clip(text, 200));
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Of clients' own values, which are stored and sent back to them. */
export const MAX_DEPTH = 100;

export function isDeeper(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return levels === 0 || Object.values(value).some((item) => isDeeper(item, levels - 1));
}

/** An object with any keys. */
export const freeObject = z
  .record(z.string(), z.unknown())
  .refine((value) => !isDeeper(value, MAX_DEPTH), `is nested over ${MAX_DEPTH} levels deep`);

const TYPE_NAMES: Record<string, string> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  object: 'an object',
  record: 'an object',
};

/** For the schemas that bring no words of their own. */
function plainMessage(issue: z.core.$ZodRawIssue): string {
  if (issue.code === 'invalid_type') return `must be ${TYPE_NAMES[issue.expected] ?? issue.expected}`;
  if (issue.code === 'invalid_value') return `must be one of ${issue.values.join(', ')}`;
  if (issue.code === 'too_big') return `is over its limit of ${formatCount(Number(issue.maximum))}`;
  return issue.code === 'too_small' && issue.minimum === 1 ? 'must not be empty' : 'is not valid';
}

function problemsOf(issue: z.core.$ZodIssue): Problem[] {
  const keyOf = (path: readonly PropertyKey[]): string => clip(path.join('.'), 100);
  if (issue.code === 'unrecognized_keys')
    return issue.keys.map((key) => ({ key: keyOf([...issue.path, key]), type: 'unknown', message: 'is not known' }));
  const key = keyOf(issue.path);
  const isMissing = issue.input === undefined && issue.code !== 'custom';
  return [
    isMissing ? { key, type: 'required', message: 'is required' } : { key, type: 'invalid', message: issue.message },
  ];
}

/** Every problem is reported at once, those that the caller found first among them. */
export function parseInput<Schema extends z.ZodType>(
  schema: Schema,
  input: unknown,
  known: readonly Problem[] = [],
): z.output<Schema> {
  const parsed = schema.safeParse(input, { error: plainMessage, reportInput: true });
  const found = parsed.error?.issues.flatMap(problemsOf) ?? [];
  const problems = [...known, ...found.filter(({ key }) => !known.some((problem) => problem.key === key))];
  if (!parsed.success || problems.length > 0) throw refuseFields(problems);
  return parsed.data;
}
