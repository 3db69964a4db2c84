import type { ReactNode } from 'react';
import { useFields, useQuestion } from '../../../api/data.ts';
import type { Field } from '../../../api/types.ts';
import { useParameters } from '../../../shell/address.ts';
import { readable } from '../../../text/urls.ts';
import { Badge } from '../../../ui/badges.tsx';
import { CopyButton } from '../../../ui/copy.tsx';
import { OutLink, Tabs } from '../../../ui/links.tsx';
import { Loaded, Missing, Notice } from '../../../ui/states.tsx';
import { Needs } from '../archive.tsx';
import { useAudit } from '../audit.ts';
import { Answer } from '../rows/answer.tsx';
import { Excerpt } from '../rows/excerpt.tsx';
import { AllFields } from './fields.tsx';
import { Headers, Source } from './response.tsx';
import { findSubject, type Subject } from './subject.ts';
import { PageSummary } from './summary.tsx';

const LINK_COLUMNS = ['anchor', 'type', 'follow'];

interface Part {
  readonly label: string;
  readonly Component: (subject: Subject) => ReactNode;
  readonly isFor: (subject: Subject) => boolean;
}

const isKnown = ({ table }: Subject): boolean => table !== undefined;
const hasResponse = ({ row, table }: Subject): boolean => row.fetched === true && table !== 'external_links';

function Inlinks({ url }: Subject): ReactNode {
  return <Excerpt table="links" conditions={[['target', 'equals', url]]} columns={['origin', ...LINK_COLUMNS]} />;
}

function Outlinks({ url }: Subject): ReactNode {
  const columns = ['target', 'target_status', ...LINK_COLUMNS];
  return <Excerpt table="links" conditions={[['origin', 'equals', url]]} columns={columns} />;
}

const PARTS: readonly Part[] = [
  { label: 'Summary', Component: PageSummary, isFor: isKnown },
  { label: 'Inlinks', Component: Inlinks, isFor: () => true },
  { label: 'Outlinks', Component: Outlinks, isFor: ({ table }) => table === 'pages' },
  { label: 'Fields', Component: AllFields, isFor: isKnown },
  { label: 'Headers', Component: Headers, isFor: hasResponse },
  { label: 'Source', Component: Source, isFor: hasResponse },
];

function Detail({ subject }: { subject: Subject }): ReactNode {
  const { pageHref } = useAudit();
  const { url, table, row } = subject;
  const asked = useParameters().get('tab');
  const parts = PARTS.filter(({ isFor }) => isFor(subject));
  const current = parts.find(({ label }) => label.toLowerCase() === asked) ?? (parts[0] as Part);
  const tabs = parts.map(({ label }, at) => ({
    label,
    href: pageHref(url, at === 0 ? undefined : label.toLowerCase()),
    isCurrent: label === current.label,
  }));
  return (
    <>
      <header className="page-head">
        <div>
          <h2 dir="ltr" title={url}>
            {readable(url)}
          </h2>
          <p className="quiet">
            {table && <Answer row={row} />}
            {row.indexable === true && <Badge tone="good">Indexable</Badge>}
            {row.indexable === false && <Badge tone="muted">Not indexable</Badge>}
            <span>{String(row.fetch_error ?? row.content_type ?? '')}</span>
          </p>
        </div>
        <div className="actions">
          <CopyButton label="Copy the URL" text={() => url} />
          <OutLink url={url}>Visit</OutLink>
        </div>
      </header>
      {table === undefined && (
        <Notice tone="info">This crawl has no record of that URL, apart from any links to it.</Notice>
      )}
      <Tabs label="Parts of the page" className="pills" tabs={tabs} />
      <current.Component key={current.label} {...subject} />
    </>
  );
}

function Found({ url, fields }: { url: string; fields: readonly Field[] }): ReactNode {
  const { crawl, source } = useAudit();
  const names = fields.map(({ name }) => name);
  const subject = useQuestion(['page', crawl.id, url], (signal) => findSubject(source, url, names, signal));
  return <Loaded query={subject}>{(found) => <Detail key={url} subject={found} />}</Loaded>;
}

function Catalogued({ url }: { url: string }): ReactNode {
  return (
    <Loaded query={useFields(useAudit().source('pages'))}>{({ fields }) => <Found url={url} fields={fields} />}</Loaded>
  );
}

/** All that a crawl knows of one URL. */
export function PageDetail(): ReactNode {
  const url = useParameters().get('url');
  if (!url) return <Missing>The address names no page.</Missing>;
  return (
    <Needs table="pages">
      <Catalogued url={url} />
    </Needs>
  );
}
