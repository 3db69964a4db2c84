import { ExternalLink } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { isWebUrl } from '../text/urls.ts';

/** The only way out of the dashboard. The address is crawled content, so anything but http(s) gives no link. */
export function OutLink({ url, children }: { url: string; children: ReactNode }): ReactNode {
  if (!isWebUrl(url)) return null;
  return (
    <a className="button" href={url} target="_blank" rel="noreferrer noopener">
      <ExternalLink />
      {children}
    </a>
  );
}

export interface Tab {
  readonly label: string;
  readonly href: string;
  readonly isCurrent: boolean;
  readonly count?: string;
}

interface TabsProps {
  readonly label: string;
  readonly tabs: readonly Tab[];
  readonly className?: 'tabs' | 'pills';
}

/** On a phone the row scrolls, and the current tab may lie beyond its edge. */
function centre(tab: HTMLAnchorElement | null): void {
  const row = tab?.parentElement;
  if (tab && row) row.scrollLeft = tab.offsetLeft - (row.clientWidth - tab.clientWidth) / 2;
}

export function Tabs({ label, tabs, className = 'tabs' }: TabsProps): ReactNode {
  return (
    <nav className={className} aria-label={label}>
      {tabs.map(({ label, href, isCurrent, count }) => (
        <Link
          key={label}
          className="tab"
          href={href}
          aria-current={isCurrent ? 'page' : undefined}
          ref={isCurrent ? centre : null}
        >
          {label} {count !== undefined && <small>{count}</small>}
        </Link>
      ))}
    </nav>
  );
}
