import { createSchema } from 'graphql-yoga';
import { notFound } from '../../../shared/accounts/access.ts';
import { refuseField } from '../../../shared/errors.ts';
import { quoted } from '../../../shared/input.ts';
import { PRODUCT_VERSION } from '../../../shared/version.ts';
import { ACCOUNTS, selfView } from './accounts.ts';
import type { Call, Context, Part, Resolver } from './call.ts';
import { CRAWL_PART, findCrawl, STATUS_SYNONYMS } from './crawls.ts';
import { DOWNLOAD_PART, downloadView, findDownload } from './downloads.ts';
import { enumDefs, FILTER_DEFS } from './filters.ts';
import { findProject, PROJECT_PART } from './projects.ts';
import { REPORTS, reportById, reportView, templateCalled, templateView } from './reports.ts';
import { type ObjectId, SCALARS } from './scalars.ts';
import { findSchedule, SCHEDULE_PART, scheduleView } from './schedules.ts';
import { findSegment, SEGMENT_PART, segmentView } from './segments.ts';
import { URLS } from './urls.ts';
import { crawlView, projectView } from './views.ts';

const NODES = new Map<string, (call: Call, id: ObjectId) => Promise<object>>([
  ['User', (call, id) => selfView(call, 'User', id)],
  ['Account', (call, id) => selfView(call, 'Account', id)],
  ['Project', async (call, id) => projectView(call, await findProject(call, id))],
  ['Crawl', async (call, id) => crawlView(await findCrawl(call, id))],
  ['Schedule', async (call, id) => scheduleView(await findSchedule(call, id))],
  ['Segment', async (call, id) => segmentView(await findSegment(call, id))],
  ['Report', async (call, id) => reportView(await reportById(call, id), 'Report')],
  ['ReportStat', async (call, id) => reportView(await reportById(call, id), 'ReportStat')],
  ['ReportTemplate', async (_, { key }) => templateView(templateCalled(key))],
  ['ReportDownload', async (call, id) => downloadView(await findDownload(call, id))],
]);

const ROOT: Part = {
  typeDefs: `
    type Query { "Gossamer's version." version: String! "Anything that has an id, by its id in base64." node(id: ObjectID!): Node }
    type Mutation
    interface Node { id: ObjectID! }
    type PageInfo { hasNextPage: Boolean! hasPreviousPage: Boolean! startCursor: String endCursor: String }
    enum OrderDirection { ASC DESC }
    ${enumDefs('ReportTypeCode', ['Basic'])}
    ${Object.keys(SCALARS).map((name) => `scalar ${name}`)}
    ${FILTER_DEFS}`,
  resolvers: {
    Query: {
      version: () => PRODUCT_VERSION,
      async node(_, { id }: { id: ObjectId }, { call }): Promise<object> {
        if (id.type === undefined) throw refuseField('id', 'must be in base64 here, since a bare number has no type');
        const find = NODES.get(id.type);
        if (find === undefined) throw notFound('type', quoted(id.type));
        return { ...(await find(call, id)), __typename: id.type };
      },
    },
  },
};

/** What a request had read before a mutation may no longer hold. */
function forgetting(resolve: Resolver): Resolver {
  return async (parent, args, context, info) => {
    try {
      return await resolve(parent, args, context, info);
    } finally {
      context.call.forget();
    }
  };
}

const PARTS = [ROOT, ACCOUNTS, PROJECT_PART, CRAWL_PART, REPORTS, URLS, SEGMENT_PART, SCHEDULE_PART, DOWNLOAD_PART];
const MUTATIONS = PARTS.flatMap(({ resolvers }) => Object.entries(resolvers.Mutation ?? {}));

export const SCHEMA = createSchema<Context>({
  typeDefs: PARTS.map(({ typeDefs }) => typeDefs).join('\n'),
  resolvers: [
    SCALARS,
    STATUS_SYNONYMS,
    ...PARTS.map(({ resolvers }) => resolvers),
    { Mutation: Object.fromEntries(MUTATIONS.map(([name, resolve]) => [name, forgetting(resolve)])) },
  ] as never,
});
