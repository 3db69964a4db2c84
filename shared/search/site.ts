import { type Caller, requireScope } from '../accounts/access.ts';
import { Allowance } from '../accounts/allowance.ts';
import { findUser } from '../accounts/users.ts';
import type { Table } from '../ports/table.ts';
import { domainOfProject } from '../projects/ownership.ts';
import { PROJECTS, type Project } from '../projects/projects.ts';
import { searchDomainOf, withoutWww } from '../projects/search-settings.ts';
import { isUnder } from '../url/scope.ts';
import type { Audience } from './searcher.ts';

export const PUBLIC_SEARCHES = new Allowance(
  'search',
  120,
  60_000,
  'Too many searches (120 a minute). Try again shortly.',
);

/** A project that someone may search. */
export interface Site {
  readonly project: Project;
  readonly audience: Audience;
  /** Its domain is known to be its owner's, or its owner is an admin. */
  readonly isVerified: boolean;
  /** Its owner's other projects. */
  readonly siblings: readonly Project[];
}

export type SiteName = { readonly id: number } | { readonly domain: string };

function isNamed(project: Project, name: SiteName): boolean {
  if ('id' in name) return project.id === name.id;
  const hosts = [searchDomainOf(project), ...(project.domain === undefined ? [new URL(project.startUrl).host] : [])];
  return hosts.some((host) => withoutWww(host) === withoutWww(name.domain));
}

function isProven(project: Project): boolean {
  return project.verifiedBy !== null && isUnder(searchDomainOf(project), domainOfProject(project));
}

/**
 * The caller's own project of that name, else a public one. Anyone can name a project after any domain, so of several
 * the verified one counts, and then the one that has been public longest.
 */
export async function findSite(table: Table, caller: Caller | undefined, name: SiteName): Promise<Site | undefined> {
  const projects = await PROJECTS.list(table);
  const named = projects.filter((project) => isNamed(project, name));
  const siteOf = (project: Project, audience: Audience, isAdmins: boolean): Site => ({
    project,
    audience,
    isVerified: isAdmins || isProven(project),
    siblings: projects.filter(({ ownerId, id }) => ownerId === project.ownerId && id !== project.id),
  });
  const owned = named.filter(({ ownerId }) => ownerId === caller?.userId);
  const own = owned.findLast(({ indexedCrawlId }) => indexedCrawlId) ?? owned.at(-1);
  if (own !== undefined && caller?.scopes.includes('projects:read'))
    return siteOf(own, 'owner', caller.tier === 'admin');
  const published: Site[] = [];
  for (const project of named
    .filter(({ publicSince }) => publicSince)
    .sort((one, other) => Number(one.publicSince) - Number(other.publicSince))) {
    const owner = await findUser(table, project.ownerId);
    if (owner !== undefined && owner.status !== 'suspended')
      published.push(siteOf(project, 'public', owner.tier === 'admin'));
  }
  if (published.length === 0 && caller !== undefined) requireScope(caller, 'projects:read');
  return published.find(({ isVerified }) => isVerified) ?? published[0];
}

/** Whether a page at this origin belongs to the site, by whole labels of its host. */
export function isSitesOrigin(project: Project, origin: string): boolean {
  const host = /^https?:/.test(origin) ? URL.parse(origin)?.hostname : undefined;
  const domains = [withoutWww(searchDomainOf(project)).replace(/:\d+$/, ''), domainOfProject(project)];
  return host !== undefined && domains.some((domain) => isUnder(host, domain));
}
