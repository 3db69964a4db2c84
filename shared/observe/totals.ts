import { type Caller, requireScope } from '../accounts/access.ts';
import type { Table } from '../ports/table.ts';
import { FORMAT_VERSION } from '../version.ts';
import { isOnHost } from './filters.ts';
import { partitionOf } from './keys.ts';
import { type EnrichedPage, readPages, revisionKey } from './pages.ts';

export interface EnrichmentTotals {
  readonly pagesEnriched: number;
  /** Different ones, by name. */
  readonly frameworksDetected: number;
  readonly totalNetworkRequests: number;
  readonly consoleErrors: number;
  readonly consoleWarnings: number;
}

/**
 * The totals of the caller's pages, or of those on one host, and a revision that rises with each change to any of them.
 * It takes two reads at once. Only the first call after a change counts the pages again, so the figures cannot drift.
 */
export async function summariseEnrichment(
  table: Table,
  caller: Caller,
  host?: string,
): Promise<EnrichmentTotals & { readonly revision: number }> {
  requireScope(caller, 'projects:read');
  const { userId } = caller;
  const key = { pk: partitionOf(userId, 'totals'), sk: `of#${host ?? ''}` };
  const [counter, kept] = await Promise.all([table.get(revisionKey(userId)), table.get(key)]);
  const revision = Number(counter?.value ?? 0);
  if (revision === 0) return { ...totalsOf([]), revision };
  if (kept?.revision === revision && kept.format === FORMAT_VERSION)
    return { ...(kept.totals as EnrichmentTotals), revision };
  const totals = totalsOf((await readPages(table, userId)).filter(({ url }) => isOnHost(url, host)));
  await table.update(key, { set: { format: FORMAT_VERSION, revision, totals } });
  return { ...totals, revision };
}

function totalsOf(pages: readonly EnrichedPage[]): EnrichmentTotals {
  const sum = (name: 'requestCount' | 'errorCount' | 'warningCount'): number =>
    pages.reduce((total, page) => total + (page[name] ?? 0), 0);
  return {
    pagesEnriched: pages.length,
    // `Next.js` and `nextjs` are one.
    frameworksDetected: new Set(pages.flatMap((page) => page.frameworkName?.toLowerCase().replace(/[\s.-]/g, '') ?? []))
      .size,
    totalNetworkRequests: sum('requestCount'),
    consoleErrors: sum('errorCount'),
    consoleWarnings: sum('warningCount'),
  };
}
