import { parseConfig } from '../crawl/config.ts';
import { loginCookies } from '../logins/logins.ts';
import { openCookies } from '../logins/sealed-jar.ts';
import type { Sight } from '../ports/browser.ts';
import type { JobPorts, Storage } from '../ports/ports.ts';
import { GIVEN_UP, lastingFailure } from '../render/errands.ts';
import { CAPTURES, type Capture } from './captures.ts';
import { storeEnrichment } from './enrichment.ts';
import { append, type Slot, takeSlot } from './log.ts';
import { makeRoom } from './retention.ts';
import { contentOf } from './sight.ts';

type CapturePorts = Pick<JobPorts, 'table' | 'blobs' | 'vault' | 'browser'>;

export async function runCapture(ports: CapturePorts, id: number): Promise<void> {
  const capture = await CAPTURES.find(ports.table, id);
  if (capture?.state !== 'running') return;
  const sight = await look(ports, capture).catch(lastingFailure);
  if (typeof sight === 'string') return fail(ports, id, sight);
  if (sight.html === undefined) return fail(ports, id, `Could not capture ${capture.url}: ${sight.error}.`);
  const slot = await slotOf(ports, id);
  if (slot === undefined) return;
  const sent = { url: capture.url, source: 'webkit', content: contentOf(sight, sight.html) } as const;
  await storeEnrichment(ports, capture.ownerId, slot, sent, { finalURL: sight.url, status: sight.status });
  await CAPTURES.update(ports.table, id, { state: 'done' }, { state: ['running'] });
}

export function failCapture(storage: Storage, id: number): Promise<void> {
  return fail(storage, id, GIVEN_UP);
}

async function look(
  { table, vault, browser }: CapturePorts,
  { ownerId, url, usesSavedLogin }: Capture,
): Promise<Sight> {
  const cookies = usesSavedLogin ? await openCookies(vault, ownerId, await loginCookies(table, ownerId, [url])) : [];
  return browser.look({ url, cookies, config: parseConfig({ start_url: url, js_rendering: true }) });
}

/** The URL's earlier enrichment stays. */
async function fail(storage: Storage, id: number, error: string): Promise<void> {
  const capture = await CAPTURES.find(storage.table, id);
  const slot = capture?.state === 'running' && (await slotOf(storage, id));
  if (!slot) return;
  const { ownerId, url } = capture;
  await append(storage, ownerId, { ...slot, op: 'observe', source: 'webkit', url, summary: error, error }, { error });
  await makeRoom(storage, ownerId, slot);
  await CAPTURES.update(storage.table, id, { state: 'failed', error }, { state: ['running'] });
}

/** Undefined if the capture is gone, as when its owner was deleted while the page was open. */
async function slotOf({ table }: Storage, id: number): Promise<Slot | undefined> {
  const before = await CAPTURES.find(table, id);
  if (before?.observationNumber === 0) {
    const slot = await takeSlot(table, before.ownerId);
    await CAPTURES.update(
      table,
      id,
      { observationNumber: slot.number, observationId: slot.id },
      { observationNumber: [0] },
    );
  }
  const capture = await CAPTURES.find(table, id);
  return capture && { id: capture.observationId, number: capture.observationNumber };
}
