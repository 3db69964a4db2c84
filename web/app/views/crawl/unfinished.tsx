import { Ban, CloudOff } from 'lucide-react';
import type { ReactNode } from 'react';
import { END_REASONS } from '../../../../shared/crawl/record.ts';
import { mayCrawl, useViewer } from '../../api/session.ts';
import type { Crawl } from '../../api/types.ts';
import { Empty } from '../../ui/states.tsx';
import { StartForm } from '../home/start-form.tsx';
import { CrawlAgain } from './actions.tsx';

/** A crawl that has ended without results: why, and what to do next. */
export function Unfinished({ crawl }: { crawl: Crawl }): ReactNode {
  const viewer = useViewer();
  const { state, error, end_reason, crawl_config } = crawl;
  if (state !== 'failed')
    return (
      <div className="card">
        <Empty icon={Ban} title="This crawl was cancelled" action={<CrawlAgain crawl={crawl} />}>
          {end_reason === 'crawl_already_running'
            ? `It never began, because ${END_REASONS[end_reason]}.`
            : 'What it had fetched was discarded, so it has no results.'}
        </Empty>
      </div>
    );
  const isSaved = crawl_config.id !== null;
  return (
    <div className="card failed">
      <Empty
        icon={CloudOff}
        tone="error"
        title="The site could not be crawled"
        action={isSaved && <CrawlAgain crawl={crawl} />}
      >
        {error}
      </Empty>
      {!isSaved && mayCrawl(viewer) && (
        <>
          <StartForm url={crawl_config.start_url} />
          <p className="quiet">
            Check the address, and try again. A site without a certificate needs http:// before it.
          </p>
        </>
      )}
    </div>
  );
}
