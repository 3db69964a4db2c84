import { type ReactNode, useState } from 'react';
import { useFields } from '../../../api/data.ts';
import type { Field } from '../../../api/types.ts';
import { labelOf, plainText } from '../../../text/fields.ts';
import { Card, Facts } from '../../../ui/card.tsx';
import { Checkbox, isFound, SearchBox } from '../../../ui/inputs.tsx';
import { Loaded } from '../../../ui/states.tsx';
import { useAudit } from '../audit.ts';
import { Cell, isBlank } from '../rows/cell.tsx';
import type { Subject } from './subject.ts';

const KEY_FIELDS =
  `h1 rel_canonical meta_robots language depth inrank nb_inlinks nb_pages internal_outlinks external_outlinks
  word_count entries size_bytes load_time sitemaps_file_origin semantic_types fetch_status fetch_date`.split(/\s+/);

function Values({ table = 'pages', row, pick }: Subject & { pick: (all: readonly Field[]) => Field[] }): ReactNode {
  const factOf = (field: Field): [ReactNode, ReactNode] => [
    <span key="name" title={`${field.name}: ${plainText(field.description)}`}>
      {labelOf(field.name)}
    </span>,
    <Cell key="value" field={field} value={row[field.name]} isWhole />,
  ];
  return (
    <Loaded query={useFields(useAudit().source(table))}>
      {({ fields }) => {
        const facts = pick(fields).map(factOf);
        return facts.length > 0 ? <Facts facts={facts} /> : <p className="quiet">No field matches.</p>;
      }}
    </Loaded>
  );
}

export function KeyFields(subject: Subject): ReactNode {
  const names = KEY_FIELDS.filter((name) => !isBlank(subject.row[name]) && subject.row[name] !== 'success');
  return <Values {...subject} pick={(all) => names.flatMap((name) => all.filter((field) => field.name === name))} />;
}

export function AllFields(subject: Subject): ReactNode {
  const [wanted, setWanted] = useState('');
  const [showsEmpty, setShowsEmpty] = useState(false);
  const isShown = ({ name }: Field): boolean =>
    (showsEmpty || !isBlank(subject.row[name])) && isFound(wanted, name, labelOf(name));
  const tools = (
    <>
      <Checkbox name="empty" label="Show empty ones" checked={showsEmpty} onChange={() => setShowsEmpty(!showsEmpty)} />
      <SearchBox label="Find a field" value={wanted} onChange={setWanted} />
    </>
  );
  return (
    <Card title="Fields" action={tools}>
      <Values {...subject} pick={(all) => all.filter(isShown)} />
    </Card>
  );
}
