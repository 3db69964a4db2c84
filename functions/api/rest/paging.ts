import { RISON } from 'rison2';
import * as z from 'zod';
import { refuseField } from '../../../shared/errors.ts';
import { count, isObject, quoted } from '../../../shared/input.ts';
import { passing } from '../../../shared/query/evaluate.ts';
import type { Filterable, Scalar } from '../../../shared/query/filter.ts';
import { fieldNamed } from '../../../shared/query/filter-values.ts';
import { parseOql } from '../../../shared/query/oql.ts';

export const MAX_LIMIT = 1000;
const DEFAULT_LIMIT = 10;
const MAX_FILTERS_LENGTH = 8000;
/** `filters[status]=done`, as one client writes an equality. */
const BRACKETED = /^filters\[(\w+)\]$/;

export const PageQuery = z
  .object({
    offset: count(1_000_000_000).optional(),
    limit: count(MAX_LIMIT).optional(),
    sort: z
      .string()
      .optional()
      .describe('`name:asc` or `name:desc`; several with commas. By default the newest is first.'),
    filters: z.string().max(MAX_FILTERS_LENGTH).optional().describe('OQL, as rison or JSON.'),
  })
  .catchall(z.string());

export const PageMeta = z
  .object({
    offset: z.number(),
    limit: z.number(),
    total: z.number(),
    sort: z.array(z.tuple([z.string(), z.enum(['asc', 'desc'])])).nullable(),
    filters: z.unknown(),
  })
  .meta({ id: 'PageMeta' });

type Query = z.infer<typeof PageQuery>;
type Meta = z.infer<typeof PageMeta>;

export function listField(name: string, type: Filterable['type'], arity: Filterable['arity'] = 'one'): Filterable {
  return { name, type, arity };
}

/** One page of a list that is given oldest first. */
export function pageOf<Row extends Record<string, unknown>>(
  rows: readonly Row[],
  fields: readonly Filterable[],
  query: Query,
  defaultLimit = DEFAULT_LIMIT,
): [page: Row[], meta: Meta] {
  const { offset = 0, limit = defaultLimit } = query;
  const filters = filtersOf(query);
  const sort = query.sort ? query.sort.split(',').map(sortKeyOf) : null;
  const matching = passing(rows, parseOql(filters, fields, 'filters')).reverse();
  for (const [name, order] of sort?.toReversed() ?? []) {
    const field = fieldNamed(fields, name);
    matching.sort((one, other) => compare(field, one[name], other[name]) * (order === 'asc' ? 1 : -1));
  }
  return [matching.slice(offset, offset + limit), { offset, limit, total: matching.length, sort, filters }];
}

export function sortKeyOf(text: string): [name: string, order: 'asc' | 'desc'] {
  const [name = '', order = 'asc', ...more] = text.trim().split(':');
  const known = (['asc', 'desc'] as const).find((one) => one === order.toLowerCase());
  if (known === undefined || name === '' || more.length > 0)
    throw refuseField('sort', `must be name:asc or name:desc, not ${quoted(text)}`);
  return [name, known];
}

const COLLATOR = new Intl.Collator('en', { numeric: true });

/** Ids are text here, but still sort as numbers. */
function compare({ type }: Filterable, one: unknown, other: unknown): number {
  const [left, right] = [one ?? '', other ?? ''] as [Scalar, Scalar];
  return type === 'natural' || type === 'datetime'
    ? Number(left) - Number(right)
    : COLLATOR.compare(String(left), String(right));
}

function filtersOf({ offset: _, limit: __, sort: ___, filters, ...others }: Query): unknown {
  const equalities = Object.entries(others).map(([key, value]) => {
    const name = BRACKETED.exec(key)?.[1];
    if (name === undefined) throw refuseField(key.slice(0, 100), 'is not known', 'unknown');
    return { field: [name, 'equals', value] };
  });
  const given = filters ? decode(filters) : {};
  if (equalities.length === 0) return given;
  return { and: isObject(given) && Object.keys(given).length === 0 ? equalities : [given, ...equalities] };
}

function decode(text: string): unknown {
  try {
    return (text.startsWith('{') ? JSON.parse(text) : RISON.parse(text)) ?? {};
  } catch {
    throw refuseField('filters', 'is not valid rison, such as (field:!(status,equals,done))');
  }
}
