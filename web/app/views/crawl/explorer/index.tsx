import { Inbox, Link2, SearchX } from 'lucide-react';
import { type ReactNode, useEffect, useEffectEvent, useState } from 'react';
import { useParams } from 'wouter';
import type { TableName } from '../../../../../shared/query/catalogue.ts';
import { useFields } from '../../../api/data.ts';
import { filterOf } from '../../../api/filter.ts';
import { Button } from '../../../ui/button.tsx';
import { CopyButton } from '../../../ui/copy.tsx';
import { SearchBox } from '../../../ui/inputs.tsx';
import { Tabs } from '../../../ui/links.tsx';
import { Empty, Loaded, Missing } from '../../../ui/states.tsx';
import { Needs } from '../archive.tsx';
import { useAudit } from '../audit.ts';
import { Rows } from '../rows/rows.tsx';
import { useSelection } from '../rows/selection.ts';
import { TABLES } from '../rows/tables.ts';
import { ColumnPicker } from './columns.tsx';
import { Filters } from './filters.tsx';

const TYPING_MS = 250;
const TABLE_NAMES = Object.keys(TABLES) as TableName[];

/** It asks the server once typing pauses, and a whole search is one step of the history. */
function TextSearch({ label }: { label: string }): ReactNode {
  const [{ text }, select] = useSelection();
  const [typed, setTyped] = useState<string | null>(null);
  const settle = useEffectEvent((final: string) => {
    select({ text: final }, { replace: text !== '' });
    setTyped(null);
  });
  useEffect(() => {
    if (typed === null) return;
    const timer = setTimeout(() => settle(typed), TYPING_MS);
    return () => clearTimeout(timer);
  }, [typed]);
  return <SearchBox label={label} value={typed ?? text} onChange={setTyped} />;
}

function TableExplorer({ table }: { table: TableName }): ReactNode {
  const [{ conditions, joint, text, columns: chosen }, select] = useSelection();
  const { label, searched, columns: usual } = TABLES[table];
  const wanted = text.trim();
  const search = filterOf(wanted ? searched.map((field) => [field, 'contains', wanted]) : [], 'or');
  const clear = <Button onClick={() => select({ conditions: [], text: '' })}>Clear the filters</Button>;
  const none =
    conditions.length > 0 || wanted ? (
      <Empty icon={SearchX} title="Nothing matches" action={clear} />
    ) : (
      <Empty icon={Inbox} title={`This crawl found no ${label.toLowerCase()}`} />
    );
  return (
    <Loaded query={useFields(useAudit().source(table))}>
      {({ fields }) => {
        // A link may have been made for a crawl with other custom fields.
        const known = chosen.filter((name) => fields.some((field) => field.name === name));
        const columns = known.length > 0 ? known : usual;
        const tools = (
          <>
            <CopyButton icon={Link2} label="Copy a link to this view" text={() => location.href} />
            <ColumnPicker fields={fields} columns={columns} usual={usual} />
          </>
        );
        return (
          <>
            <div className="filters">
              <TextSearch label={`Search ${label.toLowerCase()}`} />
              <Filters fields={fields} presets={TABLES[table].presets} />
            </div>
            <Rows {...{ table, fields, columns, tools, none }} oql={{ and: [filterOf(conditions, joint), search] }} />
          </>
        );
      }}
    </Loaded>
  );
}

export function Explorer(): ReactNode {
  const { crawl, explorerHref } = useAudit();
  const { table: asked = 'pages' } = useParams();
  const table = TABLE_NAMES.find((name) => name === asked);
  if (table === undefined) return <Missing>A crawl has no such table.</Missing>;
  const tabs = TABLE_NAMES.filter((name) => crawl.crawl_config.js_rendering || !TABLES[name].needsRendering).map(
    (name) => ({ label: TABLES[name].label, href: explorerHref(name, []), isCurrent: name === table }),
  );
  return (
    <>
      <Tabs label="Tables" className="pills" tabs={tabs} />
      <Needs table={table}>
        <TableExplorer key={table} table={table} />
      </Needs>
    </>
  );
}
