import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { CATEGORIES } from '../../../../../shared/audit/rule.ts';
import type { Problem } from '../../../../../shared/report/overview.ts';
import { formatCount } from '../../../../../shared/text/strings.ts';
import { SeverityBadge } from '../../../ui/badges.tsx';
import { Meter } from '../../../ui/charts.tsx';
import { type Column, Table } from '../../../ui/table.tsx';
import { useAudit } from '../audit.ts';

export function Ranking({ problems, isBrief }: { problems: readonly Problem[]; isBrief?: boolean }): ReactNode {
  const { summary, problemHref } = useAudit();
  const columns: Column<Problem>[] = [
    { name: 'Severity', cell: ({ severity }) => <SeverityBadge severity={severity} /> },
    { name: 'Problem', className: 'main', cell: ({ rule, title }) => <Link href={problemHref(rule)}>{title}</Link> },
    { name: 'Area', className: 'wide quiet', cell: ({ category }) => CATEGORIES[category] },
    {
      name: 'Share of the site',
      className: 'wide reach',
      cell: ({ rule, urls, severity }) => (
        <Meter slices={[{ label: rule, count: urls, tone: severity }]} whole={Math.max(urls, summary.urls)} />
      ),
    },
    { name: 'URLs', className: 'number', cell: ({ urls }) => formatCount(urls) },
  ];
  const shown = columns.filter(({ name }) => !isBrief || name !== 'Area');
  return <Table label="Problems" columns={shown} items={problems} keyOf={({ rule }) => rule} />;
}
