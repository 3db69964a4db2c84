import { type ReactNode, useState } from 'react';
import type { CopyFormat } from '../../../../shared/copies/kinds.ts';
import { counted } from '../../../../shared/text/strings.ts';
import { downloadCopy } from '../../api/downloads.ts';
import type { Crawl } from '../../api/types.ts';
import { formatShare } from '../../text/format.ts';
import { Meter } from '../../ui/charts.tsx';
import { DialogForm } from '../../ui/dialog.tsx';
import { Select } from '../../ui/inputs.tsx';
import { Notice } from '../../ui/states.tsx';
import { announce } from '../../ui/toasts.tsx';

const FORMATS = {
  zip: ['A mirror to browse offline', 'A zip file. Unpack it, and open index.html.'],
  singleHTML: ['One HTML file', 'Every page and asset, for a site of up to 100 MB.'],
  warc: ['A web archive (WARC)', 'Each response with its headers, for replay tools and libraries.'],
  extracted: ['Text as Markdown', "A zip file with each page's main text, its metadata, and the assets."],
  deploy: ['A mirror for a static host', 'A zip file that keeps the paths, with redirects and a sitemap.'],
} satisfies Partial<Record<CopyFormat, [label: string, hint: string]>>;
type Format = keyof typeof FORMATS;

export function SiteCopyForm({ crawl }: { crawl: Crawl }): ReactNode {
  const [format, setFormat] = useState<Format>('zip');
  const [progress, setProgress] = useState<number>();
  const { keep_assets: kept } = crawl.crawl_config;
  const run = async (): Promise<void> => {
    const order = { format, gzip: format === 'warc' };
    const pages = await downloadCopy(crawl.id, order, setProgress).finally(() => setProgress(undefined));
    announce(`Copied ${counted(pages, 'page')}.`);
  };
  return (
    <DialogForm submit="Download" onSubmit={run}>
      <Select
        name="format"
        label="Format"
        hint={FORMATS[format][1]}
        choices={Object.entries(FORMATS).map(([name, [label]]) => [name, label])}
        value={format}
        onChange={({ target }) => setFormat(target.value as Format)}
      />
      {!(Array.isArray(kept) && kept.length > 0) && (
        <Notice tone="info">
          This crawl stored no fonts, media or backgrounds. For a whole copy, fill in “Keep for offline copies” in its
          settings, and crawl again.
        </Notice>
      )}
      {progress !== undefined && (
        <div className="field" role="status">
          <span>Writing the copy: {formatShare(progress, 1)}</span>
          <Meter slices={[{ label: 'Written', count: progress, tone: 'info' }]} whole={1} />
        </div>
      )}
    </DialogForm>
  );
}
