import { ArrowLeft, ArrowRight, CircleCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { CATEGORIES } from '../../../../../shared/audit/rule.ts';
import { counted } from '../../../../../shared/text/strings.ts';
import { countedFixes, countedTraffic } from '../../../../../shared/verdict/wording.ts';
import { formatShare } from '../../../text/format.ts';
import { SeverityBadge } from '../../../ui/badges.tsx';
import { Empty, Loaded, Missing } from '../../../ui/states.tsx';
import { useAudit } from '../audit.ts';
import { Excerpt } from '../rows/excerpt.tsx';
import { type Advice, useRules } from './rules.ts';

const UNFOLDED = ['folded', 'equals', 'false'] as const;

function Case({ rule }: { rule: Advice }): ReactNode {
  const { summary } = useAudit();
  const problem = summary.problems.find((one) => one.rule === rule.id);
  const isAboutLinks = summary.fixes !== null && rule.is_about_links;
  const isChecked = summary.rules_checked.includes(rule.id);
  return (
    <>
      <article className="card problem">
        <p className="quiet">
          <SeverityBadge severity={problem?.severity ?? rule.severity} />
          <span>{CATEGORIES[rule.category]}</span>
          {problem && (
            <span>
              {counted(problem.urls, 'URL')}, {formatShare(problem.urls, summary.urls)} of the site
            </span>
          )}
          {problem?.fixes && !problem.folded ? <span>{countedFixes(problem.fixes)}</span> : null}
          {problem?.traffic ? <span>{countedTraffic(problem.traffic, summary.traffic_field)}</span> : null}
        </p>
        <h2>{rule.title}</h2>
        <dl className="advice">
          <div>
            <dt>Why it matters</dt>
            <dd>{rule.why}</dd>
          </div>
          <div>
            <dt>How to fix it</dt>
            <dd>{rule.fix}</dd>
          </div>
        </dl>
      </article>
      {problem ? (
        <Excerpt
          table="issues"
          conditions={[
            ['rule', 'equals', rule.id],
            ...(problem.folded_findings > 0 && !problem.folded ? [UNFOLDED] : []),
          ]}
          columns={[
            'url',
            'details',
            ...(isAboutLinks ? ['anchor', 'placement'] : []),
            ...(problem.traffic === null ? [] : ['traffic']),
          ]}
        />
      ) : (
        <Empty icon={CircleCheck} title={isChecked ? 'No page has this problem' : 'This crawl did not check for it'} />
      )}
    </>
  );
}

export function ProblemDetail({ id }: { id: string }): ReactNode {
  const { crawl, summary, problemHref } = useAudit();
  const next = summary.problems.find((_, at) => summary.problems[at - 1]?.rule === id);
  return (
    <>
      <div className="toolbar way">
        <Link href={`/crawls/${crawl.id}/problems`}>
          <ArrowLeft /> All problems
        </Link>
        {next && (
          <Link href={problemHref(next.rule)}>
            Next problem <ArrowRight />
          </Link>
        )}
      </div>
      <Loaded query={useRules()}>
        {({ rules }) => {
          const rule = rules.find((one) => one.id === id);
          return rule ? <Case rule={rule} /> : <Missing>There is no rule of that name.</Missing>;
        }}
      </Loaded>
    </>
  );
}
