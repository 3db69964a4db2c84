import { allOwn, type Caller } from '../accounts/access.ts';
import { CRAWLS } from '../crawl/record.ts';
import { Refusal } from '../errors.ts';
import { hostOf } from '../http/address-guard.ts';
import type { ServicePorts } from '../ports/ports.ts';
import { orderIndex } from '../search/index/state.ts';
import { choosePublic } from '../search/public/choice.ts';
import { createProject, getProject, ownParts, PROJECTS, type Project } from './projects.ts';

type SettingPorts = Pick<ServicePorts, 'table' | 'jobs'>;

export interface SearchSettings {
  readonly wantsSearch?: boolean;
  readonly isPublic?: boolean;
}

export function withoutWww(host: string): string {
  return host.replace(/^www\./, '');
}

export function searchDomainOf({ domain, startUrl }: Project): string {
  return domain ?? hostOf(startUrl);
}

/** A project that is public wants search, and one that no longer wants it is no longer public. The rest stays as it is. */
export async function changeSearch(
  ports: SettingPorts,
  caller: Caller,
  id: number,
  { wantsSearch, isPublic }: SearchSettings,
): Promise<Project> {
  const { table } = ports;
  const project = await getProject(table, caller, id, 'projects:write');
  const staysPublic = isPublic ?? (wantsSearch !== false && Boolean(project.publicSince));
  const set = {
    wantsSearch: staysPublic || (wantsSearch ?? project.wantsSearch ?? false),
    publicSince: staysPublic ? (project.publicSince ?? Date.now()) : null,
  };
  await PROJECTS.update(table, id, set);
  const crawls = set.wantsSearch ? await ownParts(table, caller, 'projects:write', CRAWLS, id) : [];
  const latest = crawls.findLast(({ status }) => status === 'done');
  const visitors = staysPublic ? choosePublic(project, crawls).published.at(-1) : undefined;
  for (const crawl of new Set([visitors, latest])) if (crawl !== undefined) await orderIndex(ports, crawl);
  return { ...project, ...set };
}

/** Makes a project that is named after the domain that it is searched by. A user has one for each. */
export async function registerSite(
  ports: SettingPorts,
  caller: Caller,
  { domain, startUrl, isPublic }: { readonly domain: string; readonly startUrl: string; readonly isPublic: boolean },
): Promise<Project> {
  const { table } = ports;
  const others = await allOwn(table, caller, 'projects:write', PROJECTS);
  if (others.some((other) => withoutWww(searchDomainOf(other)) === withoutWww(domain)))
    throw new Refusal('duplicate', `The domain ${domain} is registered already.`);
  const { id } = await createProject(table, caller, domain, startUrl);
  await PROJECTS.update(table, id, { domain });
  return changeSearch(ports, caller, id, { wantsSearch: true, isPublic });
}
