import { Globe } from 'lucide-react';
import type { ReactNode } from 'react';
import { clip, counted } from '../../../../../shared/text/strings.ts';
import { readable } from '../../../text/urls.ts';
import { Card } from '../../../ui/card.tsx';
import type { Subject } from './subject.ts';

/** About where search engines cut a description. A title is cut by its width, which the style sheet sets. */
const DESCRIPTION_LENGTH = 160;

export function SearchPreview({ url, row }: Subject): ReactNode {
  const { host, pathname } = new URL(url);
  const title = String(row.title ?? '');
  const description = String(row.meta_description ?? '');
  const measures = [
    title ? `Title: ${counted(Number(row.title_length), 'character')}, ${row.title_width} px` : 'No title',
    description ? `Description: ${counted(Number(row.description_length), 'character')}` : 'No description',
  ];
  return (
    <Card title="In search results" hint={row.indexable === false && 'It is not indexable, so it would not appear.'}>
      <div className="search-result">
        <p className="clipped">
          <Globe /> {[host, ...readable(pathname).split('/').filter(Boolean)].join(' › ')}
        </p>
        <p className="clipped title" dir="auto">
          {title || String(row.h1 ?? host)}
        </p>
        <p dir="auto">
          {clip(description, DESCRIPTION_LENGTH) || <i>A search engine will pick some words from the page.</i>}
          {description.length > DESCRIPTION_LENGTH && '…'}
        </p>
      </div>
      <p className="quiet">{measures.join(' · ')}</p>
    </Card>
  );
}
