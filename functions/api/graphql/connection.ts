import { refuseField } from '../../../shared/errors.ts';
import { passing } from '../../../shared/query/evaluate.ts';
import { parseOql } from '../../../shared/query/oql.ts';
import type { Column } from './columns.ts';
import { type FilterInput, oqlOf } from './filters.ts';
import { DEFAULT_PAGE, MAX_PAGE } from './limits.ts';
import { toBase64 } from './scalars.ts';

export interface ConnectionArgs {
  readonly first?: number | null;
  readonly last?: number | null;
  readonly after?: string | null;
  readonly before?: string | null;
  readonly filter?: FilterInput | null;
  readonly orderBy?: readonly { readonly field: string; readonly direction: 'ASC' | 'DESC' }[] | null;
}

/** Items that are already filtered and in order. */
export interface Source<Item> {
  count(): Promise<number>;
  read(offset: number, limit: number): Promise<readonly Item[]>;
}

/** Each is called only if it is asked for. */
export type Connection = Record<'nodes' | 'edges' | 'pageInfo' | 'totalCount', () => Promise<unknown>>;

/** A cursor is an item's place, from 1. */
function placeOf(name: string, cursor: string | null | undefined): number | undefined {
  if (cursor === null || cursor === undefined) return undefined;
  const text = Buffer.from(cursor, 'base64').toString();
  if (!/^\d{1,12}$/.test(text)) throw refuseField(name, 'is not a cursor');
  return Number(text);
}

function lazy<Value>(make: () => Promise<Value>): () => Promise<Value> {
  let made: Promise<Value> | undefined;
  return () => (made ??= make());
}

export function connectionOf<Item>({ first, last, after, before }: ConnectionArgs, source: Source<Item>): Connection {
  const isBackward = typeof last === 'number' || (typeof first !== 'number' && Boolean(before));
  if (typeof first === 'number' && isBackward) throw refuseField('last', 'cannot go with first');
  const size = first ?? last ?? DEFAULT_PAGE;
  if (size < 1 || size > MAX_PAGE) throw refuseField(isBackward ? 'last' : 'first', 'must be from 1 to 1,000');
  const lower = placeOf('after', after) ?? 0;
  const upper = (placeOf('before', before) ?? Number.POSITIVE_INFINITY) - 1;
  const totalCount = lazy(() => source.count());
  const page = lazy(async () => {
    const end = Math.min(upper, isBackward ? await totalCount() : lower + size);
    const start = isBackward ? Math.max(lower, end - size) : lower;
    const length = Math.max(0, end - start);
    // One more tells whether there is a next page, without a count.
    const items = await source.read(start, length + 1);
    const edges = items.slice(0, length).map((node, at) => ({ node, cursor: toBase64(String(start + at + 1)) }));
    const [startCursor, endCursor] = [edges[0]?.cursor, edges.at(-1)?.cursor];
    return {
      edges,
      pageInfo: { hasNextPage: items.length > length, hasPreviousPage: start > 0, startCursor, endCursor },
    };
  });
  return {
    totalCount,
    edges: async () => (await page()).edges,
    nodes: async () => (await page()).edges.map(({ node }) => node),
    pageInfo: async () => (await page()).pageInfo,
  };
}

/** For records, which are few. As in the query engine, those without a value come last, and ties keep their order. */
export function listed(all: readonly object[], columns: readonly Column[], args: ConnectionArgs): Connection {
  const filter = parseOql(
    oqlOf(args.filter, columns),
    columns.map(({ field }) => field),
    'filter',
  );
  const items = passing(all as Record<string, string | number | null | undefined>[], filter).sort((one, other) => {
    for (const { field, direction } of args.orderBy ?? []) {
      const [a = null, b = null] = [one[field], other[field]];
      if (a === b) continue;
      if (a === null || b === null) return a === null ? 1 : -1;
      return a < b === (direction === 'ASC') ? -1 : 1;
    }
    return 0;
  });
  return connectionOf(args, {
    count: async () => items.length,
    read: async (offset, limit) => items.slice(offset, offset + limit),
  });
}
