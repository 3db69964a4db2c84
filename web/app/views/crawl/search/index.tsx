import { TextSearch } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import { useAmend, useParameters } from '../../../shell/address.ts';
import { Button } from '../../../ui/button.tsx';
import { SearchBox } from '../../../ui/inputs.tsx';
import { Empty } from '../../../ui/states.tsx';
import { Results } from './results.tsx';

const EXAMPLES = [
  ['"opening hours"', 'a phrase'],
  ['+tea -green', 'with one word, and without another'],
  ['deliver*', 'any ending'],
  ['recieve~', 'any near spelling'],
  ['title:sale', 'only in the title'],
  ['url:/blog/ AND language:en', 'by address and language'],
];

function Guide(): ReactNode {
  return (
    <div className="card">
      <Empty icon={TextSearch} title="Search what the pages say">
        Type a few words, in any language. Or be more exact:
      </Empty>
      <dl className="examples">
        {EXAMPLES.map(([query, meaning]) => (
          <div key={query}>
            <dt>
              <code>{query}</code>
            </dt>
            <dd>{meaning}</dd>
          </div>
        ))}
      </dl>
    </div>
  );
}

export function Search(): ReactNode {
  const parameters = useParameters();
  const amend = useAmend();
  const query = parameters.get('q')?.trim() ?? '';
  const page = Math.max(1, Number.parseInt(parameters.get('page') ?? '', 10) || 1);
  const [typed, setTyped] = useState(query);
  useEffect(() => setTyped(query), [query]);
  const submit = (): void => amend({ q: typed.trim(), page: undefined });
  return (
    <>
      <search className="toolbar asking">
        <SearchBox label="Search the pages' text" value={typed} onChange={setTyped} onEnter={submit} />
        <Button kind="primary" onClick={submit}>
          Search
        </Button>
      </search>
      {query === '' ? <Guide /> : <Results query={query} page={page} onTurn={(to) => amend({ page: String(to) })} />}
    </>
  );
}
