import { randomUUID } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { CRAWLS, type Crawl } from '../crawl/record.ts';
import { InputError } from '../errors.ts';
import type { ServicePorts } from '../ports/ports.ts';
import { renewJob } from '../upkeep/job-board.ts';
import { placeInside } from './destination.ts';
import type { Outcome } from './kinds.ts';
import { dropDrafts } from './output/place.ts';
import { COPIES, type Copy, copyFolder, endCopy, UNFINISHED } from './record.ts';
import type { Progress } from './stored.ts';

/** Of a function's 15. The rest is for the upload. */
const CLOUD_MINUTES = 12;

/** The copy was deleted, or another run of its job has taken over. */
class Superseded extends Error {}

/** The job. What its user can put right fails the copy; anything else is thrown, and tried again. */
export async function runCopy(ports: ServicePorts, id: number): Promise<void> {
  const { table, blobs } = ports;
  const attempt = randomUUID();
  const copy = await COPIES.update(table, id, { status: 'running', attempt }, UNFINISHED);
  if (copy === undefined) return;
  const crawl = await CRAWLS.find(table, copy.crawlId);
  // Its crawl has been taken up again.
  if (crawl?.status !== 'done') return void (await COPIES.update(table, id, { status: 'waiting' }, UNFINISHED));
  const result = await write(ports, copy, crawl).then(
    (outcome) => ({ outcome }),
    (error: unknown) => ({ error }),
  );
  const now = await COPIES.find(table, id);
  if (now === undefined) return copy.path === null ? blobs.deleteFolder(copyFolder(copy)) : undefined;
  if (now.attempt !== attempt) return;
  if (copy.path !== null) await dropDrafts(copy.path, (name) => name.startsWith(`${id}-`));
  if ('outcome' in result) await endCopy(table, id, result);
  else if (result.error instanceof InputError) await endCopy(table, id, { failure: result.error.message });
  else throw result.error;
}

export async function failCopy({ table }: ServicePorts, id: number): Promise<void> {
  const path = (await COPIES.find(table, id))?.path;
  if (path) await dropDrafts(path, (name) => name.startsWith(`${id}-`));
  await endCopy(table, id, { failure: "It failed three times. The server's log has the cause." });
}

async function write(ports: ServicePorts, copy: Copy, crawl: Crawl): Promise<Outcome> {
  const { writeCopy } = await import('./write.ts');
  const writing = { ...copy.form, draftName: `${copy.id}-${copy.attempt}`, onProgress: reporter(ports, copy) };
  if (copy.root !== null && copy.path !== null) {
    // A link may have been made since it was ordered.
    const path = placeInside(copy.root, copy.path);
    return writeCopy(ports, crawl, { ...writing, path });
  }
  const folder = join(ports.capacity.scratchFolder, `copy-${writing.draftName}`);
  try {
    const path = join(folder, copy.fileName);
    const outcome = await writeCopy(ports, crawl, { ...writing, path });
    await ports.blobs.putFile(copyFolder(copy) + copy.fileName, path);
    return outcome;
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

function reporter({ table, capacity }: ServicePorts, { id, attempt, progress: earlier }: Copy): Progress {
  const startedAt = Date.now();
  let reportedAt = startedAt;
  return async (share) => {
    if (share < 1 && Date.now() - reportedAt < capacity.heartbeatMs) return;
    reportedAt = Date.now();
    if (share < 1 && capacity.lambda !== null && reportedAt - startedAt > CLOUD_MINUTES * 60_000)
      throw new InputError(`The copy is not written after ${CLOUD_MINUTES} minutes. Crawl the site in parts.`);
    const progress = Math.max(earlier, Math.floor(share * 99) / 100);
    if (!(await COPIES.update(table, id, { progress }, { ...UNFINISHED, attempt: [attempt as string] })))
      throw new Superseded();
    // On a laptop it may take as long as it needs.
    if (capacity.lambda === null) await renewJob(table, { kind: 'copy', id });
  };
}
