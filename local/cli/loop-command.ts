import * as z from 'zod';
import { ASSET_KINDS } from '../../shared/copies/kinds.ts';
import type { CrawlConfig } from '../../shared/crawl/config.ts';
import { InputError, messageOf } from '../../shared/errors.ts';
import { parseInput } from '../../shared/input.ts';
import { requireLoopable } from '../../shared/loop/loops.ts';
import { coverageTarget, EXIT_CODES, iterationLimit } from '../../shared/loop/report.ts';
import { loopHere } from '../loop/here.ts';
import { exportFormat, type OutputFlags, planOutputs, writeOutputs } from '../loop/outputs.ts';
import { ReportFile } from '../loop/report-file.ts';
import { describeEnd, describePlan } from '../loop/view.ts';
import { watchInterrupts } from './interrupt.ts';
import type { SettingFlags } from './setting-flags.ts';
import { configFrom, numberOrText } from './settings.ts';
import { printable } from './terminal.ts';

export interface LoopFlags extends SettingFlags, OutputFlags {
  readonly maxIterations?: string;
  readonly targetCoverage?: string;
  readonly agent?: true;
  readonly remote?: string;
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
  const outputs = await planOutputs(config.start_url, flags);
  const order = { config, target: { maxIterations, targetCoverage } };
  const placed = await (flags.remote === undefined
    ? loopHere(flags.data, order, flags)
    : (await import('../loop/there.ts')).loopThere(flags.remote, order, flags));

  watchInterrupts().removeEventListener('abort', leave);
  console.log(printable(describePlan(order, outputs)));
  const report = await placed.run((news) => file.update(news));
  file.update(report);
  console.log(printable(describeEnd(report, placed.flag)));
  if (report.crawlId !== null) {
    if (!(await writeOutputs(await placed.copier(report.crawlId), outputs))) {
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
