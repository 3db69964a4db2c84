import { ChevronLeft, ChevronRight, ChevronsLeft, ChevronsRight } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { formatCount } from '../../../shared/text/strings.ts';
import { Button } from './button.tsx';

export interface Column<Item> {
  readonly name: string;
  /** In the place of its name. */
  readonly head?: ReactNode;
  /** `main` takes the spare width, and `tools` has no visible heading. On a phone `wide` goes, and `lead` has its own line. */
  readonly className?: string;
  readonly sorted?: 'ascending' | 'descending';
  readonly cell: (item: Item) => ReactNode;
}

interface TableProps<Item> {
  readonly label: string;
  readonly columns: readonly Column<Item>[];
  readonly items: readonly Item[];
  /** By default an item is known by its place. */
  readonly keyOf?: (item: Item) => string | null;
  readonly isStale?: boolean;
}

/** One that is too wide scrolls by itself, also by keyboard, and leaves the page where it is. */
export function Table<Item>({ label, columns, items, keyOf, isStale }: TableProps<Item>): ReactNode {
  return (
    <Scroller label={`${label} table`} className="table">
      <table aria-label={label} aria-busy={isStale}>
        <thead>
          <tr>
            {columns.map(({ name, head, className, sorted }) => (
              <th key={name} scope="col" className={className} aria-sort={sorted}>
                {head ?? <span>{name}</span>}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {[...items.entries()].map(([place, item]) => (
            <tr key={keyOf?.(item) ?? place}>
              {columns.map(({ name, className, cell }) => (
                <td key={name} className={className}>
                  {cell(item)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </Scroller>
  );
}

export function Scroller(props: { label: string; className: string; children: ReactNode }): ReactNode {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: Safari scrolls by keyboard only what can take the focus.
    <section className={props.className} aria-label={props.label} tabIndex={0}>
      {props.children}
    </section>
  );
}

interface PagerProps {
  /** From 1. */
  readonly page: number;
  readonly size: number;
  readonly total: number;
  readonly onTurn: (page: number) => void;
}

export function Pager({ page, size, total, onTurn }: PagerProps): ReactNode {
  const last = Math.ceil(total / size);
  if (last <= 1) return null;
  const turns = [
    ['First page', ChevronsLeft, 1],
    ['Previous page', ChevronLeft, Math.max(1, page - 1)],
    ['Next page', ChevronRight, Math.min(last, page + 1)],
    ['Last page', ChevronsRight, last],
  ] as const;
  return (
    <div className="pager">
      <p className="quiet" aria-live="polite">
        {formatCount((page - 1) * size + 1)}–{formatCount(Math.min(total, page * size))} of {formatCount(total)}
      </p>
      {turns.map(([label, icon, to]) => (
        <Button key={label} kind="quiet" icon={icon} label={label} disabled={to === page} onClick={() => onTurn(to)} />
      ))}
    </div>
  );
}

/** For a list that is all in memory. */
export function usePaged<Item>(items: readonly Item[], size: number): [shown: readonly Item[], pager: PagerProps] {
  const [wanted, onTurn] = useState(1);
  const page = Math.max(1, Math.min(wanted, Math.ceil(items.length / size)));
  return [items.slice((page - 1) * size, page * size), { page, size, total: items.length, onTurn }];
}
