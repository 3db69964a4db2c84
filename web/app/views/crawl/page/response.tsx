import type { UseQueryResult } from '@tanstack/react-query';
import { FileX, WrapText } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { useResults } from '../../../api/cache.ts';
import { statusLine } from '../../../text/statuses.ts';
import { Button } from '../../../ui/button.tsx';
import { Card, Facts } from '../../../ui/card.tsx';
import { CopyButton } from '../../../ui/copy.tsx';
import { Chooser } from '../../../ui/inputs.tsx';
import { Empty, Loaded } from '../../../ui/states.tsx';
import { Scroller } from '../../../ui/table.tsx';
import { useAudit } from '../audit.ts';
import type { Subject } from './subject.ts';

const VERSIONS = [
  ['raw', 'As it was sent'],
  ['rendered', 'After its scripts ran'],
] as const;
/** Each tag becomes an element, and a browser is slow with many more. */
const MAX_TINTED_LENGTH = 150_000;
const TAG = /(<[a-z/!][^<>]*>)/i;

interface Stored {
  readonly status_code: number;
  readonly headers: readonly { readonly name: string; readonly value: string }[];
  readonly source: string | null;
  readonly truncated: boolean;
  readonly has_rendered: boolean;
}

function useResponse(url: string, version = 'raw'): UseQueryResult<{ response: Stored }> {
  return useResults(`/crawls/${useAudit().crawl.id}/response?${new URLSearchParams({ url, version })}`);
}

export function Headers({ url }: Subject): ReactNode {
  return (
    <Loaded query={useResponse(url)}>
      {({ response: { status_code, headers } }) => (
        <Card title="Response headers" hint={statusLine(status_code)}>
          <div className="code">
            <Facts facts={headers.map(({ name, value }) => [name, value])} />
          </div>
        </Card>
      )}
    </Loaded>
  );
}

/** Sets tags off from the words between them. All of it stays text. */
function tinted(source: string): ReactNode {
  if (source.length > MAX_TINTED_LENGTH) return source;
  return [...source.split(TAG).entries()].map(([at, part]) => (at % 2 === 0 ? part : <span key={at}>{part}</span>));
}

export function Source({ url }: Subject): ReactNode {
  const [version, setVersion] = useState('raw');
  const [wraps, setWraps] = useState(true);
  const hasRendered = useResponse(url).data?.response.has_rendered;
  const stored = useResponse(url, version);
  const { source: text, truncated } = stored.data?.response ?? {};
  const tools = (
    <>
      {hasRendered && (
        <Chooser
          aria-label="Version"
          choices={VERSIONS}
          value={version}
          onChange={({ target }) => setVersion(target.value)}
        />
      )}
      <Button icon={WrapText} label="Wrap long lines" aria-pressed={wraps} onClick={() => setWraps(!wraps)} />
      <CopyButton label="Copy the source" disabled={!text} text={() => text ?? ''} />
    </>
  );
  return (
    <Card title="Stored source" hint={truncated && 'This is its first megabyte.'} action={tools}>
      <Loaded query={stored}>
        {({ response: { source } }) =>
          source ? (
            <Scroller label="Source text" className="source">
              <pre data-wraps={wraps}>{tinted(source)}</pre>
            </Scroller>
          ) : (
            <Empty icon={FileX} title="No body was kept for this URL" />
          )
        }
      </Loaded>
    </Card>
  );
}
