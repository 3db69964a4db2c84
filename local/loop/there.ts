import { setTimeout as sleep } from 'node:timers/promises';
import { LoopReply, ReportReply } from '../../functions/api/rest/loops.ts';
import { InputError, messageOf, Refusal } from '../../shared/errors.ts';
import { EXIT_CODES, type LoopReport } from '../../shared/loop/report.ts';
import { watchInterrupts } from '../cli/interrupt.ts';
import { ProgressView } from '../cli/progress-view.ts';
import { notify, printable } from '../cli/terminal.ts';
import { remoteCopier } from '../copies/copiers.ts';
import type { LoginFlags } from '../logins/log-in.ts';
import { withLoginThere } from '../logins/remote.ts';
import { RemoteApi } from '../remote/api.ts';
import { glanceAt, POLL_MS } from '../remote/commands.ts';
import type { LoopOrder, PlacedLoop } from './place.ts';
import { describeIteration, describeStart, describeWait } from './view.ts';

export async function loopThere(remote: string, { config, target }: LoopOrder, flags: LoginFlags): Promise<PlacedLoop> {
  const api = new RemoteApi(remote);
  const order = {
    crawl_config: await withLoginThere(api, config, flags),
    max_iterations: target.maxIterations,
    target_coverage: target.targetCoverage,
  };
  return {
    flag: ` --remote ${api.url}`,
    async run(onNews): Promise<LoopReport> {
      const { id } = (await api.call('POST', '/loops', LoopReply, { loop: order })).loop;
      notify(`It is loop ${id} at ${api.url}. Ctrl-C stops it.`);
      return follow(api, `/loops/${id}`, onNews).catch((error: unknown) => {
        throw new InputError(`${messageOf(error)}\nLoop ${id} may be going on there.`);
      });
    },
    copier: (crawlId) => remoteCopier(api, crawlId),
  };
}

/** Says what a loop in the data folder would, though a fast server may have ended several iterations between two looks. */
async function follow(api: RemoteApi, path: string, onNews: (report: LoopReport) => void): Promise<LoopReport> {
  const interrupt = watchInterrupts();
  using view = new ProgressView();
  const say = (text: string): void => {
    view[Symbol.dispose]();
    console.log(printable(text));
  };
  say(describeStart([], false));
  for (let told = 0; ; await sleep(POLL_MS)) {
    if (interrupt.aborted) return await stop(api, path);
    const { loop } = await api.call('GET', path, LoopReply);
    if (loop.iterations > told || loop.status === 'ended') {
      const { report } = await api.call('GET', `${path}/report`, ReportReply);
      const { iterations, exitReason } = report;
      for (const iteration of iterations.slice(told)) {
        say(describeIteration(iteration));
        const isLatest = ++told === iterations.length;
        if (isLatest && exitReason !== null) break;
        if (isLatest && loop.next_iteration_at !== null) say(describeWait(loop.next_iteration_at - Date.now()));
        say(describeStart(iterations.slice(0, told), iteration.downloaded > 0));
      }
      onNews(report);
      if (exitReason !== null) return report;
    }
    const glance = await glanceAt(api, Number(loop.current_crawl_id)).catch(unless('not_found'));
    if (glance !== undefined) view.show(glance);
  }
}

/** The server ends the crawl under way by itself, which is not waited for. */
async function stop(api: RemoteApi, path: string): Promise<LoopReport> {
  await api.call('POST', `${path}/stop`, LoopReply).catch(unless('conflict'));
  const { report } = await api.call('GET', `${path}/report`, ReportReply);
  return { ...report, exitReason: 'stopped', exitCode: EXIT_CODES.stopped };
}

function unless(kind: Refusal['kind']): (error: unknown) => undefined {
  return (error) => {
    if (!(error instanceof Refusal && error.kind === kind)) throw error;
  };
}
