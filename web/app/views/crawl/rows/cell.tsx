import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { SEVERITIES } from '../../../../../shared/audit/rule.ts';
import { clip, formatCount } from '../../../../../shared/text/strings.ts';
import type { Field } from '../../../api/types.ts';
import { formatBytes, formatMs, formatShare, NOTHING } from '../../../text/format.ts';
import { isWebUrl } from '../../../text/urls.ts';
import { SeverityBadge, StatusBadge } from '../../../ui/badges.tsx';
import { useAudit } from '../audit.ts';

const STATUS = /^(?:status_code|target_status|final_redirect_status)$/;
const MILLISECONDS = /^(?:(?:load|first_byte|render)_time|render_lcp|cwv_(?:lcp|tbt|fcp|si|tti|time_saving))$/;
/** A table shows the start of what is long. The page's own view and an export have it all. */
const BRIEF = { characters: 300, items: 3 };

/** The class that lays out a field's column. */
export function layoutOf({ name, type }: Field): string | undefined {
  if (type === 'string' || type === 'object') return 'text';
  return /natural|float|percentage/.test(type) && !STATUS.test(name) ? 'number' : undefined;
}

function formatNumber({ name, type }: Field, value: number): string {
  if (type === 'percentage') return formatShare(value, 1);
  if (name.includes('bytes')) return formatBytes(value);
  return MILLISECONDS.test(name) ? formatMs(value) : formatCount(value);
}

export function isBlank(value: unknown): boolean {
  return (
    value === null ||
    value === undefined ||
    value === '' ||
    (typeof value === 'object' && Object.keys(value).length === 0)
  );
}

export function PageLink({ url }: { url: string }): ReactNode {
  const { pageHref, shorten } = useAudit();
  return (
    <Link href={pageHref(url)} title={url} dir="ltr">
      {shorten(url)}
    </Link>
  );
}

interface CellProps {
  readonly field: Field;
  readonly value: unknown;
  readonly isWhole?: boolean;
}

function Text({ field: { name }, value, isWhole }: CellProps & { value: string }): ReactNode {
  const { summary, problemHref, shorten } = useAudit();
  const severity = name === 'severity' && SEVERITIES.find((one) => one === value);
  const problem = name === 'rule' && summary.problems.find(({ rule }) => rule === value);
  if (severity) return <SeverityBadge severity={severity} />;
  if (problem) return <Link href={problemHref(value)}>{problem.title}</Link>;
  if (isWebUrl(value)) return <PageLink url={value} />;
  const text = name === 'details' ? shorten(value) : value;
  if (isWhole) return <bdi>{text}</bdi>;
  return <bdi title={clip(text, 3 * BRIEF.characters)}>{clip(text, BRIEF.characters)}</bdi>;
}

/** A value as its field's type has it. Crawled content only ever becomes text, or a link within the dashboard. */
export function Cell({ field, value, isWhole }: CellProps): ReactNode {
  if (isBlank(value)) return <span className="quiet">{NOTHING}</span>;
  if (typeof value === 'boolean') return value ? 'Yes' : <span className="quiet">No</span>;
  if (typeof value === 'number')
    return STATUS.test(field.name) ? <StatusBadge code={value} /> : formatNumber(field, value);
  if (typeof value === 'string') return <Text field={field} value={value} isWhole={isWhole} />;
  const items = Array.isArray(value) ? value : Object.entries(value as object).map((entry) => entry.join(': '));
  const shown = isWhole ? items : items.slice(0, BRIEF.items);
  return (
    <ul>
      {[...shown.entries()].map(([place, item]) => (
        <li key={place}>
          <Cell field={field} value={item} isWhole={isWhole} />
        </li>
      ))}
      {shown.length < items.length && <li className="quiet">and {formatCount(items.length - shown.length)} more</li>}
    </ul>
  );
}
