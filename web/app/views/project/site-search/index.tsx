import { Globe, Lock } from 'lucide-react';
import type { ReactNode } from 'react';
import { request } from '../../../api/client.ts';
import type { ProjectReply } from '../../../api/types.ts';
import { ActionButton } from '../../../ui/button.tsx';
import { Card } from '../../../ui/card.tsx';
import { Snippet } from '../../../ui/copy.tsx';
import { PublicCrawl } from './public-crawl.tsx';

export function SiteSearch({ project: { id, public_search: isPublic } }: ProjectReply): ReactNode {
  const turn = (): Promise<void> => request('PUT', `/projects/${id}`, { project: { public_search: !isPublic } });
  const box = `<script type="module" src="${location.origin}/search-box.js"></script>\n<gossamer-search site="${id}"></gossamer-search>`;
  return (
    <>
      <Card
        title={isPublic ? 'Anyone may search this site' : 'Only you may search this site'}
        hint="Visitors search the last whole crawl that saw the site as a stranger does. They never find a noindex page."
        action={
          <ActionButton kind={isPublic ? 'plain' : 'primary'} icon={isPublic ? Lock : Globe} act={turn}>
            {isPublic ? 'Make it private' : 'Let visitors search'}
          </ActionButton>
        }
      />
      <PublicCrawl projectId={id} />
      {isPublic && (
        <Card title="A search box" hint="Put this on any of the site's pages. A schedule keeps its results fresh.">
          <Snippet label="the search box" text={box} />
        </Card>
      )}
    </>
  );
}
