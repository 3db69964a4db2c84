import * as z from 'zod';
import { DELIMITERS } from '../../../shared/export/formats.ts';
import { count, flag, listOf } from '../../../shared/input.ts';
import type { AggregateQuery } from '../../../shared/query/aggregate.ts';
import { MAX_ROWS } from '../../../shared/query/search.ts';
import { sortKeyOf } from './paging.ts';

/** R wraps a single value in a list, and query strings have only text. */
function lenient<Schema extends z.ZodType>(schema: Schema): z.ZodType<z.output<Schema>> {
  return z.preprocess((given) => {
    const value = Array.isArray(given) && given.length === 1 ? given[0] : (given ?? undefined);
    return typeof value === 'string' && /^(?:true|false)$/i.test(value) ? value.toLowerCase() === 'true' : value;
  }, schema);
}

/** A list, or just one of its items; null is none. */
function some<Item extends z.ZodType>(item: Item, max: number): z.ZodType<z.output<Item>[] | undefined> {
  return z.preprocess(
    (given) =>
      given === null || given === undefined || (Array.isArray(given) && given.length === 0)
        ? undefined
        : [given].flat(),
    listOf(item, max).optional(),
  );
}

const SortKey = z.preprocess(
  (given) => {
    const [field, order] = typeof given === 'string' ? sortKeyOf(given) : [];
    return field === undefined ? given : { field, order };
  },
  z.strictObject({ field: lenient(z.string()), order: lenient(z.enum(['asc', 'desc']).default('asc')) }),
);

const oql = z.unknown().optional().describe('A filter.');
const offset = lenient(count(1_000_000_000).optional());

export const SELECTION_SHAPE = { oql, fields: some(z.string(), 2000), sort: some(SortKey, 10) };

export const ExportSwitch = z.strictObject({
  export: lenient(flag.optional()),
  file_type: lenient(z.enum(['csv', 'json', 'parquet']).optional()),
  csv_delimiter: lenient(z.enum(DELIMITERS).optional()),
});

export const SearchInput = ExportSwitch.extend({ ...SELECTION_SHAPE, offset, limit: offset });
export type SearchInput = z.infer<typeof SearchInput>;

const Range = z.strictObject({ name: z.string().max(200), from: z.unknown().optional(), to: z.unknown().optional() });
const Bucket = z.preprocess(
  (given) => (typeof given === 'string' ? { name: given } : given),
  z.strictObject({ name: z.string(), ranges: listOf(Range, 100).min(1).optional() }),
);

const Metric = z.union(
  [
    z.string(),
    z.strictObject({
      field: z.string(),
      method: z.string(),
      alias: z
        .string()
        .regex(/^[\p{L}\d_][\p{L}\p{M}\d_ .:-]{0,99}$/u, 'must be up to 100 letters, digits, spaces and _.:-')
        .optional(),
    }),
  ],
  { error: 'must be "field:method", or an object with a field, a method and perhaps an alias' },
);

function aggregation(maxBuckets: number): z.ZodType<AggregateQuery & { name?: string }> {
  return z
    .strictObject({
      name: z.string().max(200).optional(),
      oql,
      fields: some(Bucket, 5),
      value: some(Metric, 20).describe('`field:method`, `count`, or `{field, method, alias}`; or a list of those.'),
      post_aggs_oql: z.unknown().optional().describe('A filter on the buckets, by the aliases of their values.'),
      sort: some(z.strictObject({ field: z.string(), order: z.enum(['asc', 'desc']).default('asc') }), 10),
      offset,
      limit: lenient(count(maxBuckets).optional()),
    })
    .transform(({ value, post_aggs_oql, ...rest }) => ({ ...rest, values: value, postOql: post_aggs_oql }));
}

export const ExportedAggregation = aggregation(1_000_000_000);
export const AggregatesInput = z.strictObject({ aggs: listOf(aggregation(MAX_ROWS), 50).min(1) });
