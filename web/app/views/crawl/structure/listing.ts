import { aggregate, type Source } from '../../../api/data.ts';
import { type Condition, filterOf } from '../../../api/filter.ts';
import { sum } from '../../../text/format.ts';

/** The catalogue names this many directories of a path. */
export const MAX_LEVEL = 3;
const MAX_DIRECTORIES = 60;

export interface Directory {
  /** With a slash at each end. */
  readonly path: string;
  readonly name: string;
  readonly urls: number;
  readonly indexable: number;
  readonly broken: number;
}

export interface Listing {
  /** The largest first. */
  readonly directories: readonly Directory[];
  /** The URLs that lie directly here, and those in directories that are too small to be listed. */
  readonly direct: number;
  readonly unlisted: number;
}

export function namesIn(path: string): string[] {
  return path.split('/').filter(Boolean);
}

export function under(path: string): Condition[] {
  return [
    ['fetched', 'equals', 'true'],
    ['urlpath', 'startswith', path],
  ];
}

/** What is in a directory. The server counts, so the size of the site makes no difference here. */
export async function list(pages: Source, path: string, signal: AbortSignal): Promise<Listing> {
  const field = `url_path_${namesIn(path).length + 1}`;
  const count = (...more: Condition[]): object => ({ fields: [field], oql: filterOf([...under(path), ...more]) });
  const largest = { ...count(), sort: [{ field: 'count', order: 'desc' }], limit: MAX_DIRECTORIES };
  const totals = { oql: filterOf(under(path)), value: ['count', `${field}:value_count`] };
  const [sizes = [], [[all, inDirectories] = []] = []] = await aggregate(pages, [largest, totals], signal);
  const listed: Condition = [field, 'one_of', sizes.map(([name]) => name).join('\n')];
  const shares = [count(listed, ['indexable', 'equals', 'true']), count(listed, ['status_code', 'gte', '400'])];
  const [indexable, broken] = await aggregate(pages, shares, signal);
  const countOf = (rows: unknown[][] | undefined, name: unknown): number =>
    Number(rows?.find(([other]) => other === name)?.[1] ?? 0);
  const directories = sizes.map(([name, urls]) => ({
    path: `${path}${name}/`,
    name: String(name),
    urls: Number(urls),
    indexable: countOf(indexable, name),
    broken: countOf(broken, name),
  }));
  return {
    directories,
    direct: Number(all) - Number(inDirectories),
    unlisted: Number(inDirectories) - sum(directories.map(({ urls }) => urls)),
  };
}
