import type { Caller } from '../accounts/access.ts';
import { type Crawl, updateCrawl } from '../crawl/record.ts';
import { Refusal } from '../errors.ts';
import type { ServicePorts } from '../ports/ports.ts';
import { createCopy, getCopy } from './copies.ts';
import { COPIES, type Copy } from './record.ts';

/** Gives a crawl a folder copy of its own, which is written when it ends. Returns the crawl as it then stands. */
export async function withMirror(
  ports: ServicePorts,
  caller: Caller,
  crawl: Crawl,
  destination?: string,
): Promise<Crawl> {
  const copy = await createCopy(ports, caller, crawl.id, { format: 'folder', destination }).catch((error: unknown) => {
    // The crawl has already failed.
    if (!(error instanceof Refusal && error.kind === 'conflict')) throw error;
  });
  return (copy && (await updateCrawl(ports.table, crawl.id, { mirrorId: copy.id }))) ?? crawl;
}

/** Undefined if it was given none, or that copy's record is gone. */
export async function mirrorOf(
  ports: ServicePorts,
  caller: Caller,
  crawl: Crawl | undefined,
): Promise<Copy | undefined> {
  const copy = crawl?.mirrorId === undefined ? undefined : await COPIES.find(ports.table, crawl.mirrorId);
  if (copy?.crawlId !== crawl?.id) return undefined;
  return copy?.status === 'waiting' ? getCopy(ports, caller, copy.id) : copy;
}
