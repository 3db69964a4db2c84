import * as z from 'zod';
import type { Crawl } from '../../../shared/crawl/record.ts';
import { label, parseInput } from '../../../shared/input.ts';
import {
  createSegmentation,
  deleteSegmentation,
  replaceSegmentation,
  SEGMENTATIONS,
  type Segmentation,
} from '../../../shared/projects/segments.ts';
import type { Part } from './call.ts';
import { column, connectionDefs, connectionField, fieldDefs, mutationDefs, nodeDefs, RAW_ID } from './columns.ts';
import { type ConnectionArgs, listed } from './connection.ts';
import { renaming } from './errors.ts';
import { type FilterInput, oqlOf } from './filters.ts';
import { projectOf } from './projects.ts';
import { numberOf, type ObjectId } from './scalars.ts';
import { COLUMNS as TABLES } from './tables.ts';
import { finder, identified, type View } from './views.ts';

interface Input {
  readonly projectId: ObjectId;
  readonly segmentId: ObjectId;
  readonly crawlUrlFilter?: FilterInput | null;
}

const Named = z.object({ name: label });
const NAMES = { 'groups.0.name': 'name', 'groups.0.oql': 'crawlUrlFilter', groups: 'crawlUrlFilter' };

export const findSegment = finder('Segment', SEGMENTATIONS);

export function segmentView(segment: Segmentation): View {
  const { projectId, name, groups, version = 1, createdAt, updatedAt = createdAt } = segment;
  return { ...identified('Segment', segment), projectId, name, groups, version, createdAt, updatedAt };
}

/** A segment is applied when a crawl is read, so it is ready as soon as both are. */
function crawlSegmentView({ status, createdAt, endedAt, error }: Crawl, segmentation: Segmentation): object {
  const segment = segmentView(segmentation);
  const hasFailed = status === 'failed' || status === 'cancelled';
  return {
    segment,
    segmentId: segment.id,
    segmentVersion: segment.version,
    createdAt: Math.max(createdAt, segmentation.createdAt ?? 0),
    generatedAt: status === 'done' ? Math.max(endedAt ?? 0, Number(segment.updatedAt ?? 0)) : null,
    failedAt: hasFailed ? endedAt : null,
    failureReason: hasFailed ? (error ?? 'The crawl was cancelled.') : null,
  };
}

const COLUMNS = [
  RAW_ID,
  column('name', 'String!', 'What it is called.'),
  column('version', 'Int!', 'Counts its definitions, from 1.'),
  column('createdAt', 'DateTime', 'When it was made, if that was recorded.'),
  column('updatedAt', 'DateTime', 'When it was last defined, if that was recorded.'),
];
const CRAWL_COLUMNS = [
  column('segmentVersion', 'Int!', "The segment's current version, which is the one applied."),
  column('createdAt', 'DateTime!', 'Since when there have been both the crawl and the segment.'),
  column('generatedAt', 'DateTime', 'Since when it can be read.'),
  column('failedAt', 'DateTime', 'When the crawl ended without results.'),
  column('failureReason', 'String', 'Why it did.'),
];

export const SEGMENT_PART: Part = {
  typeDefs: `
    ${nodeDefs('Segment', 'The pages that are in any group of a segmentation.', COLUMNS, '"Each has a name, and a filter in OQL." groups: [JSONObject!]! project: Project!')}
    "A segment of one crawl." type CrawlSegment { segmentId: ObjectID! segment: Segment! ${fieldDefs(CRAWL_COLUMNS)} }
    ${connectionDefs('CrawlSegment', CRAWL_COLUMNS)}
    extend type Project { ${connectionField('segments', 'Segment', 'Oldest first.')} }
    extend type Crawl { ${connectionField('crawlSegments', 'CrawlSegment', "One for each of its project's segments.")} }
    ${mutationDefs('Segment', {
      createCrawlUrlSegment: [
        'It also divides earlier crawls.',
        'projectId: ObjectID! name: String! crawlUrlFilter: CrawlUrlConnectionFilterInput!',
      ],
      updateCrawlUrlSegment: [
        'Changes what is given.',
        'segmentId: ObjectID! name: String crawlUrlFilter: CrawlUrlConnectionFilterInput',
      ],
      deleteSegment: ['Deletes it.', 'segmentId: ObjectID!'],
    })}`,
  resolvers: {
    Segment: { project: projectOf },
    Project: {
      segments: async ({ rawID }: View, args: ConnectionArgs, { call }) =>
        listed((await call.partsOf(SEGMENTATIONS, rawID)).map(segmentView), COLUMNS, args),
    },
    Crawl: {
      crawlSegments: async ({ crawl }: { crawl: Crawl }, args: ConnectionArgs, { call }) =>
        listed(
          (await call.partsOf(SEGMENTATIONS, crawl.projectId)).map((one) => crawlSegmentView(crawl, one)),
          CRAWL_COLUMNS,
          args,
        ),
    },
    Mutation: {
      async createCrawlUrlSegment(_, { input }: { input: Input }, { call: { ports, caller } }): Promise<object> {
        const { name } = parseInput(Named, input);
        const groups = [{ name, oql: oqlOf(input.crawlUrlFilter, TABLES.pages) }];
        const projectId = numberOf('Project', input.projectId);
        return {
          segment: segmentView(
            await createSegmentation(ports.table, caller, projectId, { name, groups }).catch(renaming(NAMES)),
          ),
        };
      },
      async updateCrawlUrlSegment(_, { input }: { input: Input }, { call }): Promise<object> {
        const before = await findSegment(call, input.segmentId, 'projects:write');
        const { name = before.name } = parseInput(Named.partial(), input);
        const groups = input.crawlUrlFilter
          ? [{ name, oql: oqlOf(input.crawlUrlFilter, TABLES.pages) }]
          : before.groups.map((group) => (group.name === before.name ? { ...group, name } : group));
        return {
          segment: segmentView(
            await replaceSegmentation(call.ports.table, call.caller, before, { name, groups }).catch(renaming(NAMES)),
          ),
        };
      },
      async deleteSegment(_, { input }: { input: Input }, { call }): Promise<object> {
        const segment = await findSegment(call, input.segmentId, 'projects:write');
        await deleteSegmentation(call.ports.table, call.caller, segment);
        return { segment: segmentView(segment) };
      },
    },
  },
};
