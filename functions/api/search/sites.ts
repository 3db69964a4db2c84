import type { Context, Hono } from 'hono';
import * as z from 'zod';
import { type Caller, requireScope, type Scope } from '../../../shared/accounts/access.ts';
import { Refusal } from '../../../shared/errors.ts';
import { between, flag, hostName, httpUrl, parseInput } from '../../../shared/input.ts';
import { launchProject, listCrawls } from '../../../shared/projects/crawls.ts';
import { deleteProject } from '../../../shared/projects/deletion.ts';
import { getProject, listProjects, type Project } from '../../../shared/projects/projects.ts';
import { changeSearch, registerSite, searchDomainOf } from '../../../shared/projects/search-settings.ts';
import { readJsonObject } from '../body.ts';
import type { Env, Services } from '../services.ts';
import { crawlLog, shownTime } from './crawl-log.ts';

export const NO_SITE = 'Site not found.';

/** No site has the id 0. */
export function siteIdOf({ req }: Context<Env>): number {
  const text = req.param('project_id') ?? '';
  return /^\d{1,10}$/.test(text) ? Number(text) : 0;
}

/** One that is over `max` is cut to it. */
export function count(usual: number, max: number): z.ZodType<number> {
  return z.preprocess((text) => Math.min(Number(text), max), between(1, max)).default(usual);
}

const NewSite = z.strictObject({
  domain: z.string().trim().max(200).pipe(hostName),
  start_url: httpUrl,
  public_search: flag.default(false),
});

function showSite(project: Project): object {
  return {
    id: project.id,
    domain: searchDomainOf(project),
    start_url: project.startUrl,
    created_at: shownTime(project.createdAt),
    public_search: Boolean(project.publicSince),
  };
}

async function callerWith(context: Context<Env>, scope: Scope): Promise<Caller> {
  const caller = await context.var.visit.caller();
  requireScope(caller, scope);
  return caller;
}

async function bodyOf<Body>({ req }: Context<Env>, schema: z.ZodType<Body>): Promise<Body> {
  return parseInput(schema, await readJsonObject(req.raw));
}

/** All but the search itself. */
export function addSiteRoutes(door: Hono<Env>, { ports, searcher }: Services): void {
  const { table } = ports;
  const one = '/sites/:project_id';
  const siteIn = async (context: Context<Env>, scope: Scope): Promise<[Caller, Project]> => {
    const caller = await callerWith(context, scope);
    const project = await getProject(table, caller, siteIdOf(context), scope).catch((error: unknown) => {
      throw error instanceof Refusal ? new Refusal('not_found', NO_SITE) : error;
    });
    return [caller, project];
  };

  door.get('/sites', async (context) =>
    context.json((await listProjects(table, await callerWith(context, 'projects:read'))).map(showSite)),
  );
  door.post('/sites', async (context) => {
    const caller = await callerWith(context, 'projects:write');
    const { domain, start_url: startUrl, public_search: isPublic } = await bodyOf(context, NewSite);
    return context.json(showSite(await registerSite(ports, caller, { domain, startUrl, isPublic })), 201);
  });
  door.get(one, async (context) => {
    const [, project] = await siteIn(context, 'projects:read');
    const crawl = await searcher.current(project, 'owner').catch((error: unknown) => {
      if (!(error instanceof Refusal)) throw error;
    });
    return context.json({ ...showSite(project), page_count: crawl?.index?.pages ?? 0 });
  });
  door.patch(one, async (context) => {
    const [caller, { id }] = await siteIn(context, 'projects:write');
    const { public_search: isPublic } = await bodyOf(context, z.strictObject({ public_search: flag }));
    return context.json(showSite(await changeSearch(ports, caller, id, { isPublic })));
  });
  door.delete(one, async (context) => {
    const [caller, { id }] = await siteIn(context, 'projects:write');
    await deleteProject(ports, caller, id);
    return context.body(null, 204);
  });
  door.post(`${one}/crawl`, async (context) => {
    const [caller, project] = await siteIn(context, 'projects:write');
    await bodyOf(context, z.strictObject({}));
    await launchProject(ports, caller, project);
    return context.json({ message: 'Crawl started.', site_id: project.id }, 202);
  });
  door.get(`${one}/crawl/status`, async (context) => {
    const [caller, { id }] = await siteIn(context, 'projects:read');
    const { limit } = parseInput(z.object({ limit: count(5, 100) }), context.req.query());
    return context.json(await crawlLog(ports, await listCrawls(table, caller, id), limit));
  });
}
