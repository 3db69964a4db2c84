import type { SortKey } from '../../../../../shared/query/search.ts';
import type { Condition } from '../../../api/filter.ts';
import { useAmend, useParameters } from '../../../shell/address.ts';

export const PAGE_SIZES = [25, 50, 100, 250];
const USUAL_SIZE = 50;
/** The API's bound. */
const MAX_OFFSET = 1_000_000_000;

/** Which rows are on the screen. It lives in the address, so it can be shared, and survives a reload and Back. */
export interface Selection {
  readonly conditions: readonly Condition[];
  readonly joint: 'and' | 'or';
  /** Looked for in the table's main fields. */
  readonly text: string;
  /** Empty for the table's usual ones. */
  readonly columns: readonly string[];
  readonly sort: SortKey | null;
  readonly page: number;
  readonly size: number;
}

function conditionOf(text: string): Condition {
  const [field = '', test = '', ...value] = text.split(':');
  return [field, test, value.join(':')];
}

function selectionOf(parameters: URLSearchParams): Selection {
  const [field, order] = parameters.get('sort')?.split(':') ?? [];
  const size = PAGE_SIZES.find((one) => one === Number(parameters.get('size'))) ?? USUAL_SIZE;
  return {
    conditions: [...new Set(parameters.getAll('where'))].map(conditionOf),
    joint: parameters.get('match') === 'any' ? 'or' : 'and',
    text: parameters.get('q') ?? '',
    columns: parameters.get('columns')?.split(',').filter(Boolean) ?? [],
    sort: field ? { field, order: order === 'desc' ? 'desc' : 'asc' } : null,
    page: Math.min(Math.max(1, Math.trunc(Number(parameters.get('page'))) || 1), MAX_OFFSET / size),
    size,
  };
}

/** The parameters that a change touches. Any change but a turn of the page goes back to the first. */
export function changesFor(change: Partial<Selection>): Record<string, string | string[]> {
  const { conditions, joint, text, columns, sort, page = 1, size } = change;
  return {
    ...(conditions && { where: conditions.map((parts) => parts.filter(Boolean).join(':')) }),
    ...(joint && { match: joint === 'or' ? 'any' : '' }),
    ...(text !== undefined && { q: text }),
    ...(columns && { columns: columns.join() }),
    ...(sort !== undefined && { sort: sort ? `${sort.field}:${sort.order}` : '' }),
    ...(size && { size: size === USUAL_SIZE ? '' : String(size) }),
    page: page === 1 ? '' : String(page),
  };
}

export type Select = (change: Partial<Selection>, options?: { replace?: boolean }) => void;

export function useSelection(): [Selection, Select] {
  const amend = useAmend();
  return [selectionOf(useParameters()), (change, options) => amend(changesFor(change), options)];
}
