import { Check, PartyPopper, SearchX } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { useLocation, useParams } from 'wouter';
import { CATEGORIES, SEVERITIES } from '../../../../../shared/audit/rule.ts';
import { counted } from '../../../../../shared/text/strings.ts';
import { FOLDED, headlineOf } from '../../../../../shared/verdict/wording.ts';
import { addressOf, useParameters } from '../../../shell/address.ts';
import { SEVERITY_NAMES } from '../../../text/tones.ts';
import { isFound, SearchBox } from '../../../ui/inputs.tsx';
import { Tabs } from '../../../ui/links.tsx';
import { Empty, Notice } from '../../../ui/states.tsx';
import { useAudit } from '../audit.ts';
import { ProblemDetail } from './problem.tsx';
import { Ranking } from './ranking.tsx';
import { useRules } from './rules.ts';

function Passed(): ReactNode {
  const { problems, rules_checked } = useAudit().summary;
  const passed = useRules().data?.rules.filter(
    ({ id }) => rules_checked.includes(id) && !problems.some(({ rule }) => rule === id),
  );
  if (!passed?.length) return null;
  return (
    <details className="card passed">
      <summary>{counted(passed.length, 'check')} passed: looked for, and not found</summary>
      <ul>
        {passed.map(({ id, title }) => (
          <li key={id} data-tone="good">
            <Check />
            {title}
          </li>
        ))}
      </ul>
    </details>
  );
}

function Folded(): ReactNode {
  const problems = useAudit().summary.problems.filter(({ folded }) => folded);
  if (problems.length === 0) return null;
  return (
    <details className="card passed">
      <summary>
        {FOLDED.title}: {counted(problems.length, 'kind')}
      </summary>
      <p className="quiet">{FOLDED.meaning}</p>
      <Ranking problems={problems} label={FOLDED.title} />
    </details>
  );
}

function ProblemList(): ReactNode {
  const { summary } = useAudit();
  const problems = summary.problems.filter(({ folded }) => !folded);
  const [path] = useLocation();
  const [wanted, setWanted] = useState('');
  const asked = useParameters().get('severity');
  const chosen = SEVERITIES.find((one) => one === asked);
  if (problems.length === 0 && summary.health_score === null)
    return <Notice tone="warning">{headlineOf(summary)}</Notice>;
  if (problems.length === 0)
    return (
      <div className="card">
        <Empty icon={PartyPopper} tone="good" title="Nothing to fix">
          None of the {summary.rules_checked.length} checks found anything to fix.
        </Empty>
      </div>
    );
  const having = (severity?: string): typeof problems =>
    problems.filter((one) => one.severity === (severity ?? one.severity));
  const shown = having(chosen).filter(({ title, rule, category }) =>
    isFound(wanted, title, rule, CATEGORIES[category]),
  );
  const tabs = [undefined, ...SEVERITIES].map((severity) => ({
    label: severity ? `${SEVERITY_NAMES[severity]}s` : 'All',
    count: String(having(severity).length),
    href: addressOf(path, { severity }),
    isCurrent: severity === chosen,
  }));
  return (
    <>
      <div className="toolbar">
        <Tabs label="Severity" className="pills" tabs={tabs} />
        <SearchBox label="Find a problem" value={wanted} onChange={setWanted} />
      </div>
      <div className="card flush">
        {shown.length > 0 ? <Ranking problems={shown} /> : <Empty icon={SearchX} title="No such problem was found" />}
      </div>
    </>
  );
}

export function Problems(): ReactNode {
  const { rule } = useParams();
  if (rule !== undefined) return <ProblemDetail key={rule} id={rule} />;
  return (
    <>
      <ProblemList />
      <Folded />
      <Passed />
    </>
  );
}
