import { resolve } from 'node:path';
import * as z from 'zod';
import { ADMIN } from '../../shared/accounts/access.ts';
import { ASSET_KINDS } from '../../shared/copies/kinds.ts';
import type { CrawlConfig } from '../../shared/crawl/config.ts';
import { readCrawl } from '../../shared/crawl/record.ts';
import { InputError, messageOf } from '../../shared/errors.ts';
import { parseInput } from '../../shared/input.ts';
import type { RenderingBar } from '../../shared/loop/adjustments.ts';
import { draftLoop, readReport, requireLoopable } from '../../shared/loop/loops.ts';
import { coverageTarget, EXIT_CODES, iterationLimit } from '../../shared/loop/report.ts';
import { vetConfig } from '../../shared/projects/configs.ts';
import { projectOfSite } from '../../shared/projects/projects.ts';
import { findChromium } from '../../shared/render/find-chromium.ts';
import { withLogin } from '../logins/log-in.ts';
import { exportFormat, type OutputFlags, planOutputs, writeOutputs } from '../loop/outputs.ts';
import { ReportFile } from '../loop/report-file.ts';
import { runLoop } from '../loop/run.ts';
import { describeEnd, describePlan } from '../loop/view.ts';
import { COMMAND_REACH, outletsFrom } from '../outlets.ts';
import { openStore } from '../store.ts';
import { watchInterrupts } from './interrupt.ts';
import type { SettingFlags } from './setting-flags.ts';
import { configFrom, numberOrText } from './settings.ts';
import { printable } from './terminal.ts';

export interface LoopFlags extends SettingFlags, OutputFlags {
  readonly maxIterations?: string;
  readonly targetCoverage?: string;
  readonly agent?: true;
}

/** Checked here and not by the parser, so that bad use gets its report too. */
const Goal = z.object({ '--max-iterations': iterationLimit, '--target-coverage': coverageTarget });

export async function loopCommand(url: string, flags: LoopFlags): Promise<number> {
  using file = await ReportFile.open(flags.logFile, url);
  try {
    return await loop(url, flags, file);
  } catch (error) {
    file.update({ exitReason: 'error', exitCode: EXIT_CODES.error, error: messageOf(error) });
    throw error;
  }
}

async function loop(url: string, flags: LoopFlags, file: ReportFile): Promise<number> {
  // Until there is a crawl to pause, a signal ends the command at once, and leaves its report.
  const leave = (): never => process.exit(EXIT_CODES.stopped);
  watchInterrupts().addEventListener('abort', leave);
  const { '--max-iterations': maxIterations, '--target-coverage': targetCoverage } = parseInput(Goal, {
    '--max-iterations': numberOrText(flags.maxIterations),
    '--target-coverage': numberOrText(flags.targetCoverage),
  });
  file.update({ maxIterations, targetCoverage });
  exportFormat(flags.export);
  const config = await loopConfig(url, flags);
  file.update({ url: config.start_url });
  const goal = { maxIterations, targetCoverage, renderingBar: renderingBar(config) };
  const outputs = await planOutputs(config.start_url, flags);

  const store = openStore(resolve(flags.data));
  const outlets = outletsFrom(process.env, COMMAND_REACH);
  const loggedIn = await withLogin(store, config, flags);
  const project = await projectOfSite(store.table, ADMIN, config.start_url);
  const vetted = await vetConfig({ ...store, outlets }, ADMIN, project.id, loggedIn);
  watchInterrupts().removeEventListener('abort', leave);
  const draft = await draftLoop(store.table, vetted, goal, true);
  console.log(printable(describePlan(draft, outputs)));
  const ended = await runLoop({ ...store, outlets }, draft, async (now) => file.update(await readReport(store, now)));
  const report = await readReport(store, ended);
  file.update(report);
  console.log(printable(describeEnd(report, store.folder)));
  if (ended.resultId !== null) {
    if (!(await writeOutputs(store, await readCrawl(store.table, ended.resultId), outputs))) {
      file.update({ exitReason: 'stopped', exitCode: EXIT_CODES.stopped });
      return EXIT_CODES.stopped;
    }
    file.update({ outputs: { mirror: outputs.mirror, export: outputs.export?.path ?? null } });
  }
  if (report.exitReason === 'error') throw new InputError(report.error ?? 'The crawl failed.');
  return report.exitCode ?? EXIT_CODES.error;
}

async function loopConfig(url: string, flags: LoopFlags): Promise<CrawlConfig> {
  // Trackers are blocked from whenever a browser is first used, which may be a later iteration.
  const { blockTrackers, agent, ...settings } = flags;
  const defaults = { keep_assets: flags.skipResources ? [] : ASSET_KINDS };
  const config = await configFrom(url, { ...settings, render: agent ?? flags.render }, defaults);
  requireLoopable(config);
  return {
    ...config,
    ...(blockTrackers && { block_trackers: true }),
    ...(agent && { follow_requests: config.resource_checker }),
  };
}

/** Throws if a browser is needed from the start, and there is none. */
function renderingBar({ js_rendering, cwv_sample_size }: CrawlConfig): RenderingBar {
  try {
    findChromium();
    return null;
  } catch (error) {
    if (js_rendering || cwv_sample_size > 0) throw error;
    return messageOf(error);
  }
}
