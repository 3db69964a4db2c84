/** Connections whose items are rows of a crawl's tables. The query engine filters, sorts and pages them. */
import { type FieldNode, type GraphQLResolveInfo, Kind, type SelectionSetNode } from 'graphql';
import type { Crawl } from '../../../shared/crawl/record.ts';
import { requireFinished } from '../../../shared/projects/crawls.ts';
import { SEGMENTATIONS } from '../../../shared/projects/segments.ts';
import { countByKey, readStretches, type Stretch } from '../../../shared/query/batches.ts';
import { type Subject, subjectIn } from '../../../shared/query/engine.ts';
import type { Field } from '../../../shared/query/field.ts';
import { EVERYTHING, type Filter } from '../../../shared/query/filter.ts';
import { readRows, type Selection, STORED_ORDER, selectionOf } from '../../../shared/query/search.ts';
import { countSlices, type Slice, type SlicedTable, sliceFilter, withReadings } from '../../../shared/query/slice.ts';
import type { Call } from './call.ts';
import { type Connection, type ConnectionArgs, connectionOf } from './connection.ts';
import { oqlOf } from './filters.ts';
import { COLUMNS, columnNamed } from './tables.ts';

export interface Row {
  readonly crawl: Crawl;
  /** By the catalogue's names. Only those that the query needs are read. */
  readonly cells: Readonly<Record<string, unknown>>;
}

export interface Extent {
  readonly crawl: Crawl;
  readonly table: SlicedTable;
  readonly slice: Slice;
}

export function subjectFor(call: Call, crawl: Crawl, table: SlicedTable): Promise<Subject> {
  return call.once(`subject ${crawl.id} ${table}`, async () => {
    const segmentations = table === 'pages' ? await call.partsOf(SEGMENTATIONS, crawl.projectId) : [];
    return withReadings(subjectIn(requireFinished(crawl), table, segmentations));
  });
}

/** The names of the fields that a connection's items are asked for. */
function namesAsked({ fieldNodes, fragments }: GraphQLResolveInfo): string[] {
  const inSet = (set: SelectionSetNode | undefined): FieldNode[] =>
    (set?.selections ?? []).flatMap((node) => {
      if (node.kind === Kind.FIELD) return node;
      return inSet((node.kind === Kind.FRAGMENT_SPREAD ? fragments[node.name.value] : node)?.selectionSet);
    });
  const within = (node: FieldNode): string[] =>
    inSet(node.selectionSet).flatMap((inner) =>
      /^(?:nodes|edges|node)$/.test(inner.name.value) ? within(inner) : inner.name.value,
    );
  return [...new Set(fieldNodes.flatMap(within))];
}

/** What some fields of a URL are worked out from. */
const NEEDS = new Map([['canonicalHtmlUrl', ['canonicals', 'num_canonicals', 'canonicals_outside_head']]]);

function selectionFor({ fields: all }: Subject, table: SlicedTable, args: ConnectionArgs, asked: string[]): Selection {
  const ownName = (name: string): string[] => [columnNamed(table, name)?.field.name ?? NEEDS.get(name) ?? []].flat();
  const custom = asked.includes('customFields') ? all.filter(({ name }) => name.startsWith('custom_')) : [];
  const fields = [table === 'links' ? 'origin' : 'url', ...asked.flatMap(ownName), ...custom.map(({ name }) => name)];
  const sort = (args.orderBy ?? []).flatMap(({ field, direction }) =>
    ownName(field).map((name) => ({ field: name, order: direction === 'ASC' ? 'asc' : 'desc' }) as const),
  );
  return selectionOf({ oql: oqlOf(args.filter, COLUMNS[table]), fields, sort }, all);
}

/** Counts of one table that are asked for together share a query. */
export async function countOf(
  call: Call,
  { crawl, table, slice }: Extent,
  filter: Filter<Field> = EVERYTHING,
): Promise<number> {
  const pages = await subjectFor(call, crawl, 'pages');
  return call.batched(`count ${crawl.id} ${table}`, { slice, filter }, (engine, all) =>
    countSlices(engine, pages, table, all),
  );
}

export async function rowsIn(
  call: Call,
  extent: Extent,
  args: ConnectionArgs,
  info: GraphQLResolveInfo,
): Promise<Connection> {
  const { crawl, table } = extent;
  const selection = selectionFor(await subjectFor(call, crawl, table), table, args, namesAsked(info));
  return connectionOf<Row>(args, {
    count: () => countOf(call, extent, selection.filter),
    read: (offset, limit) =>
      call.inTurn(async (engine) => {
        const inSlice = await sliceFilter(engine, await subjectFor(call, crawl, 'pages'), table, extent.slice);
        const filter = { kind: 'and', filters: [inSlice, selection.filter] } as const;
        const sort = [...selection.sort, ...STORED_ORDER];
        const rows = await readRows(await engine.openTable(crawl, table), {
          ...selection,
          filter,
          sort,
          offset,
          limit,
        });
        return rows.map((cells) => ({ crawl, cells }));
      }),
  });
}

/** The rows of `table` that have a page's URL in `column`. Those of all the pages of a reply share a query. */
export async function rowsOfPage(
  call: Call,
  { crawl, cells }: Row,
  [table, column]: readonly [SlicedTable, string],
  args: ConnectionArgs,
  info: GraphQLResolveInfo,
): Promise<Connection> {
  const asked = namesAsked(info);
  const kind = JSON.stringify([crawl.id, table, column, args.filter, args.orderBy, asked]);
  const selection = await call.once(kind, async () =>
    selectionFor(await subjectFor(call, crawl, table), table, args, asked),
  );
  const key = String(cells.url);
  return connectionOf<Row>(args, {
    count: () =>
      call.batched(`count ${kind}`, key, async (engine, keys) =>
        countByKey(await engine.openTable(crawl, table), selection.filter, column, keys),
      ),
    async read(offset, limit) {
      const rows = await call.batched(kind, { key, offset, limit }, async (engine, stretches: readonly Stretch[]) =>
        readStretches(await engine.openTable(crawl, table), selection, column, stretches),
      );
      return rows.map((one) => ({ crawl, cells: one }));
    },
  });
}
