import { json } from '@codemirror/lang-json';
import { graphql } from 'cm6-graphql';
import { buildClientSchema, type GraphQLSchema, getIntrospectionQuery } from 'graphql';
import { Play } from 'lucide-react';
import { type ReactNode, useEffect, useMemo, useState } from 'react';
import { ThemeSwitch } from '../shell/theme.tsx';
import { Button } from '../ui/button.tsx';
import { Editor } from './editor.tsx';
import { EXAMPLES } from './examples.ts';
import { Reference } from './reference.tsx';

const JSON_TEXT = json();

function post(token: string, body: object): Promise<Response> {
  const headers = { 'content-type': 'application/json', ...(token && { 'x-auth-token': token.trim() }) };
  return fetch('/graphql', { method: 'POST', headers, body: JSON.stringify(body) });
}

/** The schema, or why it cannot be had. */
async function readSchema(token: string): Promise<GraphQLSchema | string> {
  const response = await post(token, { query: getIntrospectionQuery() });
  const { data, errors } = await response.json();
  if (response.status === 401 && token === '') return 'Sign in to the dashboard, or give an access token above.';
  return data ? buildClientSchema(data) : errors[0].message;
}

export function Explorer(): ReactNode {
  const [token, setToken] = useState('');
  const [schema, setSchema] = useState<GraphQLSchema | string>('Reading the schema…');
  const [query, setQuery] = useState(EXAMPLES.Projects);
  const [variables, setVariables] = useState('{ "crawl": 1 }');
  const [reply, setReply] = useState({ text: '', note: 'Ctrl-Enter runs the query', tone: 'muted' });
  const language = useMemo(() => graphql(typeof schema === 'string' ? undefined : schema), [schema]);

  useEffect(() => {
    let isCurrent = true;
    const read = async (): Promise<void> => {
      const found = await readSchema(token).catch(() => 'The server cannot be reached.');
      if (isCurrent) setSchema(found);
    };
    const timer = setTimeout(read, token === '' ? 0 : 300);
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [token]);

  async function run(): Promise<void> {
    const began = performance.now();
    setReply({ ...reply, note: 'Running…', tone: 'muted' });
    try {
      const response = await post(token, { query, variables: JSON.parse(variables.trim() || '{}') });
      const body = await response.json();
      const note = `${response.status} · ${Math.round(performance.now() - began)} ms`;
      setReply({ text: JSON.stringify(body, null, 2), note, tone: body.errors ? 'error' : 'good' });
    } catch (error) {
      setReply({
        text: '',
        note: error instanceof SyntaxError ? `Not JSON: ${error.message}` : 'The server cannot be reached',
        tone: 'error',
      });
    }
  }

  return (
    <>
      <header className="bar">
        <h1>
          <a href="/app/">Gossamer</a> GraphQL
        </h1>
        <input
          type="password"
          autoComplete="off"
          aria-label="Access token"
          placeholder="Access token, if not signed in"
          value={token}
          onChange={({ target }) => setToken(target.value)}
        />
        <ThemeSwitch />
      </header>
      <main onKeyDown={({ key, ctrlKey, metaKey }) => key === 'Enter' && (ctrlKey || metaKey) && run()}>
        <section className="reference">
          {typeof schema === 'string' ? <p className="quiet">{schema}</p> : <Reference schema={schema} />}
        </section>
        <section>
          <header>
            <h2>Query</h2>
            {Object.entries(EXAMPLES).map(([name, text]) => (
              <Button key={name} kind="quiet" onClick={() => setQuery(text)}>
                {name}
              </Button>
            ))}
            <Button kind="primary" icon={Play} onClick={run}>
              Run
            </Button>
          </header>
          <Editor label="Query" value={query} language={language} onChange={setQuery} />
          <header>
            <h2>Variables</h2>
          </header>
          <Editor label="Variables" value={variables} language={JSON_TEXT} onChange={setVariables} />
        </section>
        <section>
          <header>
            <h2>Reply</h2>
            <output className="badge" data-tone={reply.tone}>
              {reply.note}
            </output>
          </header>
          <Editor label="Reply" value={reply.text} language={JSON_TEXT} />
        </section>
      </main>
    </>
  );
}
