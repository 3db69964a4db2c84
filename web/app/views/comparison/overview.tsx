import { ArrowRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { ComparisonSummary } from '../../../../shared/compare/record.ts';
import { counted, formatCount } from '../../../../shared/text/strings.ts';
import { OTHER_METHOD } from '../../../../shared/verdict/wording.ts';
import { addressOf } from '../../shell/address.ts';
import { formatTime, NOTHING } from '../../text/format.ts';
import { readable } from '../../text/urls.ts';
import { SeverityBadge } from '../../ui/badges.tsx';
import { Card, type Figure, Figures } from '../../ui/card.tsx';
import { BarChart, Gauge } from '../../ui/charts.tsx';
import { Notice } from '../../ui/states.tsx';
import { type Column, Pager, Table, usePaged } from '../../ui/table.tsx';
import type { Audit } from '../crawl/audit.ts';
import { changeLabel } from './differences.tsx';
import { CHANGES, type Compared, FATES, keysOf } from './subject.ts';

const RULES_SHOWN = 15;

function Side({ name, audit: { crawl, summary }, other }: { name: string; audit: Audit; other: Audit }): ReactNode {
  return (
    <div className="side">
      <Gauge size="large" score={summary.health_score} />
      <div>
        <h2>{name}</h2>
        <Link href={`/crawls/${crawl.id}`}>{formatTime(crawl.created_at)}</Link>
        <p className="quiet clipped">{readable(summary.home_url)}</p>
        <p className="quiet">{counted(summary.fetched_urls, 'URL')} crawled</p>
        {[summary.verdict, summary.partial].map((sentence) => sentence !== null && <p key={sentence}>{sentence}</p>)}
        {summary.score_version < other.summary.score_version && <p className="quiet">{OTHER_METHOD}</p>}
      </div>
    </div>
  );
}

function figuresOf(base: string, { pages, findings }: ComparisonSummary): Figure[] {
  return [
    ...(['new', 'removed', 'changed', 'unchanged'] as const).map((change) => ({
      label: `${CHANGES[change][0]} pages`,
      value: formatCount(pages[change]),
      href: addressOf(`${base}/pages`, { change }),
    })),
    ...(['new', 'fixed'] as const).map((status) => ({
      label: `${FATES[status][0]} findings`,
      value: formatCount(findings[status]),
      tone: findings[status] > 0 ? FATES[status][1] : undefined,
      href: addressOf(`${base}/findings`, { status }),
    })),
  ];
}

function Rules({ base, rules }: { base: string; rules: ComparisonSummary['rules'] }): ReactNode {
  const [shown, pager] = usePaged(rules, RULES_SHOWN);
  type Rule = (typeof rules)[number];
  const hrefOf = (rule: string, status?: string): string => addressOf(`${base}/findings`, { status, rule });
  const counts = keysOf(FATES).map(
    (status): Column<Rule> => ({
      name: FATES[status][0],
      className: 'number',
      cell: ({ rule, title, [status]: count }) =>
        count === 0 ? (
          <span className="quiet">{NOTHING}</span>
        ) : (
          <Link
            className="badge"
            data-tone={FATES[status][1]}
            href={hrefOf(rule, status)}
            aria-label={`${formatCount(count)} ${status}: ${title}`}
          >
            {formatCount(count)}
          </Link>
        ),
    }),
  );
  const columns: Column<Rule>[] = [
    { name: 'Severity', className: 'wide', cell: ({ severity }) => <SeverityBadge severity={severity} /> },
    { name: 'Problem', className: 'main', cell: ({ rule, title }) => <Link href={hrefOf(rule)}>{title}</Link> },
    ...counts,
  ];
  return (
    <Card title="Findings by rule" action={rules.length > RULES_SHOWN && <Pager {...pager} />}>
      {rules.length > 0 ? (
        <Table label="Findings by rule" columns={columns} items={shown} keyOf={({ rule }) => rule} />
      ) : (
        <p className="quiet">There are no findings to compare.</p>
      )}
    </Card>
  );
}

export function Overview({ comparison, summary, previous, current }: Compared): ReactNode {
  const base = `/comparisons/${comparison.id}`;
  const { pages, changed_fields, rules } = summary;
  const hosts = new Set(
    Object.entries(comparison.host_mapping).map(([from, to]) => `${new URL(from).host} stands for ${to}`),
  );
  const bars = changed_fields.map(({ field, pages: count }) => ({
    label: changeLabel(field),
    count,
    tone: 'info' as const,
    href: addressOf(`${base}/pages`, { change: 'changed', field }),
  }));
  const unreached = (
    <Link className="button" href={addressOf(`${base}/pages`, { change: 'not_reached' })}>
      List them
    </Link>
  );
  return (
    <>
      {pages.not_reached > 0 && (
        <Notice tone="warning" action={unreached}>
          {counted(pages.not_reached, 'page')} could not be compared, because of one crawl’s limits or settings.
        </Notice>
      )}
      {hosts.size > 0 && <Notice tone="muted">In this comparison, {[...hosts].join(', and ')}.</Notice>}
      <section className="card flush sides">
        <div>
          <Side name="Before" audit={previous} other={current} />
          <ArrowRight />
          <Side name="After" audit={current} other={previous} />
        </div>
        <Figures figures={figuresOf(base, summary)} />
      </section>
      <div className="split">
        <Rules base={base} rules={rules} />
        <Card title="What changed" hint="Pages, by the field that differs">
          {bars.length > 0 ? <BarChart bars={bars} /> : <p className="quiet">No page that both crawls have differs.</p>}
        </Card>
      </div>
    </>
  );
}
