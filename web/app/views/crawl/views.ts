import type { View } from '../../shell/screen.tsx';
import { Explorer } from './explorer/index.tsx';
import { Gaps } from './gaps/index.tsx';
import { Insight } from './insight/index.tsx';
import { Overview } from './overview/index.tsx';
import { PageDetail } from './page/index.tsx';
import { Problems } from './problems/index.tsx';
import { Search } from './search/index.tsx';
import { Structure } from './structure/index.tsx';

/** The views of a finished crawl. Each has a folder here, and gets the crawl from `useAudit`. */
export const CRAWL_VIEWS: readonly View<object>[] = [
  { path: '', label: 'Overview', Component: Overview },
  { path: '/problems/:rule?', label: 'Problems', Component: Problems },
  { path: '/explore/:table?', label: 'Explorer', Component: Explorer },
  { path: '/structure', label: 'Structure', Component: Structure },
  { path: '/search', label: 'Search', Component: Search },
  { path: '/insight', label: 'Insight', Component: Insight },
  { path: '/gaps', label: 'Gaps', Component: Gaps },
  { path: '/page', Component: PageDetail },
];
