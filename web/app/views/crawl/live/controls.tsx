import { Flag, Pause, Play, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Stage } from '../../../../../shared/crawl/record.ts';
import { pilot } from '../../../api/crawls.ts';
import { mayCrawl, useViewer } from '../../../api/session.ts';
import type { Crawl } from '../../../api/types.ts';
import { ActionButton } from '../../../ui/button.tsx';
import { Confirm } from '../../../ui/dialog.tsx';

export function Controls({ crawl, stage }: { crawl: Crawl; stage: Stage }): ReactNode {
  const { state } = crawl;
  const isHalted = state === 'pausing' || state === 'paused' || state === 'interrupted';
  const isFetching = stage === 'fetch' && state !== 'terminating';
  if (!mayCrawl(useViewer()) || state === 'cancelling') return null;
  return (
    <div className="actions">
      {(isHalted || isFetching) && (
        <ActionButton
          kind={isHalted ? 'primary' : 'plain'}
          icon={isHalted ? Play : Pause}
          act={() => pilot(crawl, isHalted ? 'resume' : 'pause')}
        >
          {isHalted ? 'Resume' : 'Pause'}
        </ActionButton>
      )}
      {isFetching && (
        <Confirm
          button={{ icon: Flag, children: 'Finish early' }}
          title="Finish this crawl early?"
          submit="Finish and audit"
          kind="primary"
          act={() => pilot(crawl, 'terminate')}
        >
          Fetching stops for good, and the pages so far are audited. Checks that need the whole site are left out.
        </Confirm>
      )}
      {stage !== 'finish' && (
        <Confirm
          button={{ icon: X, children: 'Cancel' }}
          title="Cancel this crawl?"
          submit="Cancel the crawl"
          act={() => pilot(crawl, 'cancel')}
        >
          All that it has fetched is discarded, and there will be no results.
        </Confirm>
      )}
    </div>
  );
}
