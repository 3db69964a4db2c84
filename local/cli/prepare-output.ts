import { access, constants, mkdir, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { rulesFor } from '../../shared/audit/rule-book.ts';
import type { CrawlConfig } from '../../shared/crawl/config.ts';
import { InputError, messageOf } from '../../shared/errors.ts';
import { Database } from '../../shared/query/database.ts';
import { baselineFor, loadBaseline } from '../gate/baseline.ts';
import { gatedRules } from '../gate/gate.ts';
import { localCapacity } from '../runtime.ts';
import { claimOutputScratch } from '../scratch.ts';
import type { Output } from './options.ts';

export async function makeFolder(folder: string): Promise<void> {
  try {
    await mkdir(folder, { recursive: true });
    await access(folder, constants.W_OK);
  } catch (error) {
    throw new InputError(`Cannot use ${folder} as the output folder: ${messageOf(error)}`);
  }
}

export async function makeFolders({ out, junit, sarif }: Output): Promise<void> {
  await makeFolder(out);
  for (const file of [junit, sarif].filter((path) => path !== null)) {
    await makeFolder(dirname(file));
    if ((await stat(file).catch(() => undefined))?.isDirectory())
      throw new InputError(`${file} is a folder. Give the name of a file.`);
  }
}

/** So that nobody waits an hour to hear that a crawl's results have nowhere to go, or that its gate is mistyped. */
export async function prepareOutput(output: Output, config: CrawlConfig): Promise<void> {
  if (output.out === output.folder?.path)
    throw new InputError("--out must not be the site's own folder, whose sitemap.xml it would replace.");
  const runnable = rulesFor(config).map(({ id }) => id);
  const idle = gatedRules(output, config).find(({ id }) => output.failOn.includes(id) && !runnable.includes(id));
  if (idle !== undefined)
    throw new InputError(
      `--fail-on ${idle.id} needs what these settings do not gather, such as --render or --check-external.`,
    );
  await makeFolders(output);
  if (output.baseline === null) return;
  using scratch = claimOutputScratch(output.out);
  await using database = await Database.open(localCapacity({ scratchFolder: scratch.path }));
  await loadBaseline(database, baselineFor(output.baseline, output.out));
}
