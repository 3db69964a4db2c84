import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { CATEGORIES } from '../../../../../shared/audit/rule.ts';
import type { Problem } from '../../../../../shared/report/overview.ts';
import { formatCount } from '../../../../../shared/text/strings.ts';
import { SeverityBadge } from '../../../ui/badges.tsx';
import { Meter } from '../../../ui/charts.tsx';
import { type Column, Table } from '../../../ui/table.tsx';
import { useAudit } from '../audit.ts';

interface RankingProps {
  readonly problems: readonly Problem[];
  readonly isBrief?: boolean;
  readonly label?: string;
}

export function Ranking({ problems, isBrief, label = 'Problems' }: RankingProps): ReactNode {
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
    { name: 'Traffic', className: 'wide number', cell: ({ traffic }) => formatCount(Math.round(traffic ?? 0)) },
    { name: 'Fixes', className: 'number', cell: ({ fixes }) => formatCount(fixes ?? 0) },
    { name: 'URLs', className: 'number', cell: ({ urls }) => formatCount(urls) },
  ];
  const isHidden: Record<string, boolean | undefined> = {
    Area: isBrief,
    Traffic: summary.traffic_field === null,
    Fixes: summary.fixes === null || problems.every(({ folded }) => folded),
  };
  const shown = columns.filter(({ name }) => !isHidden[name]);
  return <Table label={label} columns={shown} items={problems} keyOf={({ rule }) => rule} />;
}
