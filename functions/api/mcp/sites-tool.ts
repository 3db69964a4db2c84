import * as z from 'zod';
import type { Crawl } from '../../../shared/crawl/record.ts';
import { storedRobots } from '../../../shared/extras/robots.ts';
import { listOf } from '../../../shared/input.ts';
import { listCrawls } from '../../../shared/projects/crawls.ts';
import { listProjects, MAX_PROJECTS, type Project } from '../../../shared/projects/projects.ts';
import { id, isoTime, limit, namesFrom, offset, sift } from './arguments.ts';
import { envelope } from './envelope.ts';
import { tool } from './tool.ts';

const FIELDS = ['id', 'name', 'type', 'url', 'urls', 'crawl_id', 'created', 'modified', 'norobots'] as const;

export const SITES_TOOL = tool({
  name: 'webcrawl_sites',
  title: 'List sites',
  description: `Lists the sites, which are also called projects. Each has an id for webcrawl_search, and crawl_id, its \
last finished crawl, for the other tools. A site without crawl_id has nothing to search yet.`,
  input: z.strictObject({
    ids: listOf(id, MAX_PROJECTS).default([]).describe('Only these sites. By default all.'),
    fields: namesFrom(FIELDS).describe(
      'What to add: created, modified (when its last crawl ended), norobots (the text of its robots.txt).',
    ),
    limit: limit(MAX_PROJECTS, MAX_PROJECTS),
    offset,
  }),
  async run(call) {
    const { ports, caller, input } = call;
    const { names: fields, notes } = sift('field', input.fields, FIELDS);
    const projects = (await listProjects(ports.table, caller)).filter(
      (project) => input.ids.length === 0 || input.ids.includes(project.id),
    );
    const missing = input.ids.filter((wanted) => !projects.some((project) => project.id === wanted));
    const finished = (await listCrawls(ports.table, caller)).filter(({ status }) => status === 'done');
    const latest = new Map(finished.map((crawl) => [crawl.projectId, crawl]));

    const show = async ({ id, name, startUrl, createdAt }: Project, crawl: Crawl | undefined): Promise<object> => ({
      id,
      name,
      type: 'gossamer',
      url: startUrl,
      urls: [startUrl],
      crawl_id: crawl?.id,
      ...(fields.includes('created') && { created: isoTime(createdAt) }),
      ...(fields.includes('modified') && { modified: isoTime(crawl?.endedAt ?? createdAt) }),
      ...(fields.includes('norobots') && { norobots: crawl ? await storedRobots(ports.blobs, crawl) : null }),
    });
    async function* rows(): AsyncGenerator<object> {
      for (const project of projects.slice(input.offset, input.offset + input.limit))
        yield await show(project, latest.get(project.id));
    }
    const json = await envelope('webcrawl_sites', call, {
      counts: { total: projects.length, offset: input.offset, limit: input.limit },
      rows: rows(),
      notesOn: () => [...notes, ...missing.map((wanted) => `There is no site ${wanted}.`)],
    });
    return { json };
  },
});
