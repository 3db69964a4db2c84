import * as z from 'zod';
import { parseConfig } from '../../../shared/crawl/config.ts';
import { refuseField } from '../../../shared/errors.ts';
import { getLoop, listLoops, readReport, startLoop, startLoopOf, stopLoop } from '../../../shared/loop/loops.ts';
import type { Loop } from '../../../shared/loop/record.ts';
import { coverageTarget, ExitReason, iterationLimit, LoopReport } from '../../../shared/loop/report.ts';
import { firstConfig, launchableConfig } from '../../../shared/projects/crawls.ts';
import { getProject } from '../../../shared/projects/projects.ts';
import { Settings } from './configs.ts';
import { listField, PageMeta, PageQuery, pageOf } from './paging.ts';
import { type Call, route, timestamp, wireId } from './route.ts';

const WireLoop = z
  .object({
    id: z.string(),
    project_id: z.string(),
    start_url: z.string(),
    status: z.enum(['running', 'stopping', 'ended']),
    max_iterations: z.number(),
    target_coverage: z.number(),
    iterations: z.number().describe('Those that have ended.'),
    coverage: z.number().nullable(),
    current_crawl_id: z.string().nullable().describe('The crawl that is under way, or begins at `next_iteration_at`.'),
    next_iteration_at: timestamp.nullable(),
    result_crawl_id: z.string().nullable().describe('The crawl that holds all that is downloaded so far.'),
    exit_reason: ExitReason.nullable(),
    error: z.string().nullable(),
    created_at: timestamp,
    ended_at: timestamp.nullable(),
  })
  .meta({ id: 'Loop' });

export const LoopReply = z.object({ loop: WireLoop });
export const ReportReply = z.object({ report: LoopReport });

const Order = z.strictObject({
  project_id: wireId.optional(),
  config_id: wireId.optional().describe("One of the project's. Without it or `crawl_config`, its first."),
  crawl_config: Settings.optional(),
  max_iterations: iterationLimit,
  target_coverage: coverageTarget,
});

function showLoop(loop: Loop): z.infer<typeof WireLoop> {
  const isOver = loop.status === 'ended';
  return {
    id: String(loop.id),
    project_id: String(loop.projectId),
    start_url: loop.order.config.start_url,
    status: loop.status,
    max_iterations: loop.maxIterations,
    target_coverage: loop.targetCoverage,
    iterations: loop.iterations.length,
    coverage: loop.iterations.at(-1)?.coverage ?? null,
    current_crawl_id: isOver ? null : String(loop.crawlId),
    next_iteration_at: !isOver && loop.notBefore > Date.now() ? loop.notBefore : null,
    result_crawl_id: loop.resultId === null ? null : String(loop.resultId),
    exit_reason: loop.exitReason,
    error: loop.error,
    created_at: loop.createdAt,
    ended_at: loop.endedAt,
  };
}

async function start({ ports, table, caller, body }: Call<unknown, { loop: z.infer<typeof Order> }>): Promise<Loop> {
  const { project_id: projectId, config_id, crawl_config, max_iterations, target_coverage } = body.loop;
  const target = { maxIterations: max_iterations, targetCoverage: target_coverage };
  if (crawl_config !== undefined && config_id !== undefined)
    throw refuseField('loop.crawl_config', 'cannot be given with config_id');
  if (crawl_config !== undefined) return startLoopOf(ports, caller, parseConfig(crawl_config), target, projectId);
  if (projectId === undefined) throw refuseField('loop.project_id', 'is required, or crawl_config', 'required');
  const project = await getProject(table, caller, projectId, 'projects:write');
  const id = config_id ?? (await firstConfig(ports, caller, project)).id;
  return startLoop(
    ports,
    caller,
    { ...(await launchableConfig(table, caller, { projectId, id })), configId: id },
    target,
  );
}

const FIELDS = [
  ...['id', 'project_id', 'status', 'exit_reason'].map((name) => listField(name, 'hash')),
  listField('created_at', 'datetime'),
];

export const LOOP_ROUTES = [
  route({
    method: 'POST',
    path: '/loops',
    summary: 'Crawl a project or a URL again and again, adjusting the settings, until enough of it is downloaded',
    scope: 'projects:write',
    body: z.strictObject({ loop: Order }),
    reply: LoopReply,
    handle: async (call) => ({ loop: showLoop(await start(call)) }),
  }),
  route({
    method: 'GET',
    path: '/loops',
    summary: 'List loops',
    scope: 'projects:read',
    query: PageQuery,
    reply: z.object({ loops: z.array(WireLoop), meta: PageMeta }),
    async handle({ table, caller, query }) {
      const [loops, meta] = pageOf((await listLoops(table, caller)).map(showLoop), FIELDS, query);
      return { loops, meta };
    },
  }),
  route({
    method: 'GET',
    path: '/loops/{loop_id}',
    summary: 'Get a loop',
    scope: 'projects:read',
    reply: LoopReply,
    handle: async ({ table, caller, id }) => ({ loop: showLoop(await getLoop(table, caller, id('loop'))) }),
  }),
  route({
    method: 'GET',
    path: '/loops/{loop_id}/report',
    summary: "Get a loop's report, as far as it has come",
    scope: 'projects:read',
    reply: ReportReply,
    handle: async ({ ports, table, caller, id }) => ({
      report: await readReport(ports, await getLoop(table, caller, id('loop'))),
    }),
  }),
  route({
    method: 'POST',
    path: '/loops/{loop_id}/stop',
    summary: 'Stop a loop, and keep what it has downloaded',
    scope: 'projects:write',
    reply: LoopReply,
    handle: async ({ ports, caller, id }) => ({ loop: showLoop(await stopLoop(ports, caller, id('loop'))) }),
  }),
];
