import { hash, randomBytes } from 'node:crypto';
import { allOwn, type Caller, notFound, type Owned, own, requireRoom, type Scope } from '../accounts/access.ts';
import { refuseField } from '../errors.ts';
import { claim } from '../ports/claim.ts';
import { Records } from '../ports/records.ts';
import type { Key, Table } from '../ports/table.ts';
import { originOf } from '../url/resolve.ts';

export const MAX_PROJECTS = 1000;

export const VERIFICATION_METHODS = ['dns', 'file', 'meta'] as const;
export type VerificationMethod = (typeof VERIFICATION_METHODS)[number];

export interface Project {
  readonly id: number;
  readonly ownerId: number;
  readonly name: string;
  readonly startUrl: string;
  readonly createdAt: number;
  /** When `changeProject` last changed it. */
  readonly updatedAt?: number;
  /** What its site must show, to be verified as its owner's. */
  readonly proof: string;
  readonly verifiedBy: VerificationMethod | null;
  /** What it is searched by, if not its start URL's. */
  readonly domain?: string;
  /** Each of its crawls is indexed when it ends, and not only when someone searches. */
  readonly wantsSearch?: boolean;
  /** Set while anyone may search it. */
  readonly publicSince?: number | null;
  /** The newest of its crawls that has been indexed. */
  readonly indexedCrawlId?: number | null;
  /** The indexed crawl that was last found to be fit for its visitors. */
  readonly publicCrawlId?: number | null;
}

export const PROJECTS = new Records<Project>('project', 'projects');

export function nameKey({ ownerId, name }: Pick<Project, 'ownerId' | 'name'>): Key {
  return { pk: `user#${ownerId}#project-names`, sk: hash('sha256', name.normalize()) };
}

/** False if another of its owner's projects has the name. */
export async function takeName(table: Table, project: Project): Promise<boolean> {
  const exists = async (id: number): Promise<true | undefined> => (await PROJECTS.find(table, id)) && true;
  return (await claim(table, nameKey(project), project.id, exists)) === project.id;
}

/** Undefined if the name is taken. */
async function claimName(table: Table, caller: Caller, name: string, startUrl: string): Promise<Project | undefined> {
  requireRoom(await allOwn(table, caller, 'projects:write', PROJECTS), MAX_PROJECTS, 'projects');
  const project = {
    id: await PROJECTS.nextId(table),
    ownerId: caller.userId,
    name,
    startUrl,
    createdAt: Date.now(),
    proof: randomBytes(16).toString('hex'),
    verifiedBy: null,
  };
  return (await takeName(table, project)) ? PROJECTS.create(table, project) : undefined;
}

export async function createProject(table: Table, caller: Caller, name: string, startUrl: string): Promise<Project> {
  const project = await claimName(table, caller, name, startUrl);
  if (project === undefined) throw refuseField('name', 'is taken by another project', 'duplicate');
  return project;
}

/** What to call a project that nobody has named: its host, then with a number. */
export function siteName(url: string, attempt: number): string {
  return new URL(url).host.slice(0, 190) + (attempt > 1 ? ` (${attempt})` : '');
}

/** The project for a crawl that names none: the oldest of the same site, else a new one. */
export async function projectOfSite(table: Table, caller: Caller, url: string): Promise<Project> {
  for (let attempt = 1; ; attempt++) {
    const projects = await allOwn(table, caller, 'projects:write', PROJECTS);
    const project =
      projects.find(({ startUrl }) => originOf(startUrl) === originOf(url)) ??
      (await claimName(table, caller, siteName(url, attempt), `${originOf(url)}/`));
    if (project !== undefined) return project;
  }
}

export function getProject(table: Table, caller: Caller, id: number, scope: Scope = 'projects:read'): Promise<Project> {
  return own(table, caller, scope, PROJECTS, id);
}

export function listProjects(table: Table, caller: Caller): Promise<Project[]> {
  return allOwn(table, caller, 'projects:read', PROJECTS);
}

/** Names something that belongs to a project. */
export interface PartId {
  readonly projectId: number;
  readonly id: number;
}

export async function ownPart<Row extends Owned & PartId>(
  table: Table,
  caller: Caller,
  scope: Scope,
  records: Records<Row>,
  { projectId, id }: PartId,
): Promise<Row> {
  await getProject(table, caller, projectId, scope);
  const row = await own(table, caller, scope, records, id);
  if (row.projectId !== projectId) throw notFound(records.noun, id);
  return row;
}

/** Those of one project, or without its id those of all the caller's. */
export async function ownParts<Row extends Owned & PartId>(
  table: Table,
  caller: Caller,
  scope: Scope,
  records: Records<Row>,
  projectId?: number,
): Promise<Row[]> {
  if (projectId !== undefined) await getProject(table, caller, projectId, scope);
  return (await allOwn(table, caller, scope, records)).filter((row) => row.projectId === (projectId ?? row.projectId));
}
