import { Download, RotateCw } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { useLocation } from 'wouter';
import { ApiError } from '../../api/client.ts';
import { launchIn, launchUrl } from '../../api/crawls.ts';
import { downloadResult } from '../../api/downloads.ts';
import { may, mayCrawl, useViewer } from '../../api/session.ts';
import type { Crawl } from '../../api/types.ts';
import { ActionButton, Button } from '../../ui/button.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { Menu } from '../../ui/menu.tsx';
import { useAudit } from './audit.ts';
import { SiteCopyForm } from './site-copy.tsx';

export function Downloads(): ReactNode {
  const { crawl, summary } = useAudit();
  const [isCopying, setCopying] = useState(false);
  const files: [name: string, label: string][] = [
    ['report.html', 'Report, as one HTML file'],
    ['report.md', 'Report, as Markdown'],
    ...summary.sitemap_files.map((name): [string, string] => [name, `Corrected ${name}`]),
  ];
  return (
    <>
      <Menu icon={Download} label="Download">
        {files.map(([name, label]) => (
          <ActionButton key={name} kind="quiet" act={() => downloadResult(crawl.id, name)}>
            {label}
          </ActionButton>
        ))}
        {crawl.status === 'done' && (
          <Button kind="quiet" aria-haspopup="dialog" onClick={() => setCopying(true)}>
            A copy of the site
          </Button>
        )}
      </Menu>
      {isCopying && (
        <Dialog title="Download a copy of the site" onClose={() => setCopying(false)}>
          <SiteCopyForm crawl={crawl} />
        </Dialog>
      )}
    </>
  );
}

/** With its saved settings as they are now, or with its own copy if those have been deleted. */
function relaunch({ project_id, crawl_config, listed_urls }: Crawl): Promise<Crawl> {
  return launchIn(project_id, crawl_config).catch((error: unknown) => {
    if (!(error instanceof ApiError && error.status === 404 && crawl_config.id && listed_urls === 0)) throw error;
    return launchIn(project_id, { ...crawl_config, id: null });
  });
}

export function CrawlAgain({ crawl }: { crawl: Crawl }): ReactNode {
  const viewer = useViewer();
  const [, navigate] = useLocation();
  const { id, start_url } = crawl.crawl_config;
  // A crawl's copy of its settings leaves out its list of URLs, and without that the whole site would be crawled.
  if (!mayCrawl(viewer) || (id === null && crawl.listed_urls > 0)) return null;
  const again = async (): Promise<void> => {
    const next = await (may(viewer, 'projects:write') ? relaunch(crawl) : launchUrl({ start_url }));
    navigate(`/crawls/${next.id}`);
  };
  return (
    <ActionButton kind="primary" icon={RotateCw} act={again}>
      Crawl again
    </ActionButton>
  );
}
