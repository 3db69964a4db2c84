import type { Command } from '../../../shared/crawl/control.ts';
import { CRAWLS, type Crawl } from '../../../shared/crawl/record.ts';
import { shelveCrawl } from '../../../shared/projects/archive.ts';
import { launchProject, steerCrawl } from '../../../shared/projects/crawls.ts';
import { deleteCrawl } from '../../../shared/projects/deletion.ts';
import type { Call, Part, Resolver } from './call.ts';
import { column, connectionField, mutationDefs, nodeDefs, RAW_ID } from './columns.ts';
import { type ConnectionArgs, listed } from './connection.ts';
import { renaming } from './errors.ts';
import { enumDefs } from './filters.ts';
import { findProject, projectOf } from './projects.ts';
import { numberOf, type ObjectId } from './scalars.ts';
import { SETTING_NAMES } from './settings.ts';
import { crawlView, finder, type View } from './views.ts';

export const findCrawl = finder('Crawl', CRAWLS);

/** `Running` is taken for `Crawling`. Of two names for one value, the later is shown. */
const STATUSES = [
  'Queued',
  'Running',
  'Crawling',
  'Pausing',
  'Paused',
  'Finalizing',
  'Finished',
  'Cancelling',
  'Cancelled',
  'Interrupted',
  'Failed',
  'Archiving',
  'Archived',
  'Unarchiving',
];
export const STATUS_SYNONYMS = { CrawlStatus: { Running: 'Crawling' } };

const COLUMNS = [
  RAW_ID,
  column('statusEnum', 'CrawlStatus!', 'Where it stands.'),
  { ...column('status', 'CrawlStatus', 'The same, in lower case.'), shownAs: 'String!' },
  column('createdAt', 'DateTime!', 'When it was launched.'),
  column('finishedAt', 'DateTime', 'When it ended.'),
  column('crawlUrlsTotal', 'Int!', 'The pages that it has requested, up to its latest wave.'),
  column('endReason', 'String', 'Why it stopped fetching.'),
  column('failureReason', 'String', 'What went wrong.'),
];

function changing(change: (call: Call, id: ObjectId) => Promise<Crawl>): Resolver {
  return async (_, { input }: { input: { crawlId: ObjectId } }, { call }) => ({
    crawl: crawlView(await change(call, input.crawlId)),
  });
}

function steering(command: Command): Resolver {
  return changing(({ ports, caller }, id) => steerCrawl(ports, caller, numberOf('Crawl', id), command));
}

const ID = 'crawlId: ObjectID!';

export const CRAWL_PART: Part = {
  typeDefs: `
    ${enumDefs('CrawlStatus', STATUSES)}
    ${nodeDefs('Crawl', 'One run over a site.', COLUMNS, 'project: Project!')}
    extend type Project { ${connectionField('crawls', 'Crawl', 'Oldest first.')} }
    extend type Query { getCrawl(id: ObjectID!): Crawl }
    ${mutationDefs('Crawl', {
      runCrawlForProject: ["Launches a crawl with the project's settings.", 'projectId: ObjectID!'],
      pauseCrawling: ['It is Pausing until its fetchers have stopped.', ID],
      resumeCrawling: ['Carries on a paused or interrupted crawl.', ID],
      cancelCrawling: ['Ends it without results.', ID],
      unarchiveCrawl: ['Brings its tables back from the archive.', ID],
      deleteCrawl: ['Deletes it, with its downloads.', ID],
    })}`,
  resolvers: {
    Crawl: { project: projectOf, status: ({ status }: View) => String(status).toLowerCase() },
    Project: {
      crawls: async ({ rawID }: View, args: ConnectionArgs, { call }) =>
        listed((await call.partsOf(CRAWLS, rawID)).map(crawlView), COLUMNS, args),
    },
    Query: { getCrawl: async (_, { id }: { id: ObjectId }, { call }) => crawlView(await findCrawl(call, id)) },
    Mutation: {
      async runCrawlForProject(_, { input }: { input: { projectId: ObjectId } }, { call }): Promise<object> {
        const project = await findProject(call, input.projectId, 'projects:write');
        return {
          crawl: crawlView(await launchProject(call.ports, call.caller, project).catch(renaming(SETTING_NAMES))),
        };
      },
      pauseCrawling: steering('pause'),
      resumeCrawling: steering('resume'),
      cancelCrawling: steering('cancel'),
      unarchiveCrawl: changing(({ ports, caller }, id) =>
        shelveCrawl(ports, caller, numberOf('Crawl', id), 'unarchive'),
      ),
      deleteCrawl: changing(async (call, id) => {
        const crawl = await findCrawl(call, id, 'projects:write');
        await deleteCrawl(call.ports, call.caller, crawl.id);
        return crawl;
      }),
    },
  },
};
