import { fetchedPages } from '../../shared/crawl/counts.ts';
import { isResumable } from '../../shared/crawl/record.ts';
import { InputError, isDiskFull } from '../../shared/errors.ts';
import { collapseSpace, counted } from '../../shared/text/strings.ts';
import { withoutOrigin } from '../../web/report/wording.ts';
import type { Delivered } from './deliver.ts';
import type { Glance } from './glance.ts';
import { EXIT_PAUSED } from './interrupt.ts';
import type { Output } from './options.ts';
import { describeSummary } from './summary-view.ts';
import { notify } from './terminal.ts';

export function diskFull(resume: string): InputError {
  return new InputError(`The disk is full. The crawl is kept: free some space, and carry on with: ${resume}`);
}

/** Says why a crawl has no results. `resume` is the command that carries it on. Returns the exit code. */
export function explainStop(glance: Glance, resume: string): number {
  if (!isResumable(glance)) throw new InputError(glance.error ?? 'The crawl was cancelled.');
  if (glance.status === 'interrupted' && isDiskFull(glance.error)) throw diskFull(resume);
  if (glance.status === 'interrupted')
    throw new InputError(
      `The crawl was interrupted: ${glance.error}\nOnce the cause is gone, carry on with: ${resume}`,
    );
  notify(`Paused after ${counted(fetchedPages(glance.counts), 'page')}. Carry on with: ${resume}`);
  return EXIT_PAUSED;
}

/** Prints a finished crawl's summary. Returns the exit code. */
export function conclude(summary: Delivered, output: Output): number {
  console.log(describeSummary(summary, output));
  const { gate, home_url, unreached_files: unreached = [] } = summary;
  if (unreached.length > 0)
    notify(
      `\nNot audited, since no link or sitemap leads there: ${counted(unreached.length, 'file')}, such as ${unreached[0]}. summary.json lists them.`,
    );
  if (gate === undefined) return 0;
  const news = gate.new_findings === null ? '' : ` ${counted(gate.new_findings, 'finding')} not in the baseline.`;
  notify(
    gate.passed
      ? `\nPassed${summary.end_reason === 'ok' ? '' : ', on the part of the site that was crawled'}.${news}`
      : `\nFailed: ${gate.failures.join(' ')}`,
  );
  for (const { url, rule, details } of gate.examples)
    notify(`  ${rule}  ${withoutOrigin(`${url}  ${collapseSpace(details)}`, home_url)}`);
  return gate.passed ? 0 : 1;
}

export type StopCommand = 'pause' | 'terminate' | 'cancel';

/** A command without an id must not guess between crawls. */
export function onlyOne(ids: readonly number[], command: StopCommand): number {
  const [id, ...others] = ids;
  if (id === undefined) throw new InputError(`There is no crawl to ${command}. "gossamer list" shows them all.`);
  if (others.length > 0) throw new InputError(`Say which crawl to ${command}: ${ids.join(', ')}.`);
  return id;
}

/** Returns the exit code. */
export function sayStopped(crawlId: number, { status, counts, error }: Glance): number {
  if (status === 'interrupted' || status === 'failed') throw new InputError(`Crawl ${crawlId} stopped: ${error}`);
  console.log(`Crawl ${crawlId} is ${status}, after ${counted(fetchedPages(counts), 'page')}.`);
  return 0;
}
