import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Crawl } from '../../../api/types.ts';
import { Notice } from '../../../ui/states.tsx';

/** Every crawl that fails raises `site_unreachable`. Its screen already gives the cause. */
export function FailureAlert({ crawl }: { crawl: Crawl }): ReactNode {
  const all = (
    <Link className="button" href={`/projects/${crawl.project_id}/alerts`}>
      Recent alerts
    </Link>
  );
  return (
    <Notice tone="warning" action={all}>
      <strong>This crawl raised a critical alert.</strong> It has no results, so no later crawl is compared with it.
    </Notice>
  );
}
