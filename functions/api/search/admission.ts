import type { Context } from 'hono';
import { isDiskFull, Refusal } from '../../../shared/errors.ts';
import type { Table } from '../../../shared/ports/table.ts';
import { searchDomainOf } from '../../../shared/projects/search-settings.ts';
import { findSite, isSitesOrigin, PUBLIC_SEARCHES, type Site, type SiteName } from '../../../shared/search/site.ts';
import type { Env } from '../services.ts';

/**
 * The site, as its owner or the public may search it, with the headers by which its own pages may read the reply. A
 * stranger is told the same of a private site and of none. Undefined for a browser that only asks whether it may.
 */
export async function admit(
  table: Table,
  context: Context<Env>,
  name: SiteName,
  missing: string,
): Promise<Site | undefined> {
  const { visit } = context.var;
  const who = await visit.caller().catch((error: unknown) => {
    if (error instanceof Refusal) return error;
    throw error;
  });
  const site = await findSite(table, who instanceof Refusal ? undefined : who, name);
  if (site === undefined) throw who instanceof Refusal ? who : new Refusal('not_found', missing);
  if (site.project.publicSince) {
    const origin = context.req.header('origin') ?? '';
    const own = `https://${searchDomainOf(site.project)}`;
    context.header('access-control-allow-origin', isSitesOrigin(site.project, origin) ? origin : own);
    context.header('access-control-allow-headers', 'content-type');
    context.header('access-control-expose-headers', 'retry-after');
    context.header('vary', 'origin');
  }
  if (context.req.method === 'OPTIONS') return undefined;
  // A full disk cannot count searches, and can still answer them.
  if (site.audience === 'public')
    await PUBLIC_SEARCHES.take(table, visit.visitor.address).catch((error: unknown) => {
      if (!isDiskFull(error)) throw error;
    });
  return site;
}
