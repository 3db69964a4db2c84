import { type Caller, own, requireScope } from '../accounts/access.ts';
import type { ServicePorts } from '../ports/ports.ts';
import { Records } from '../ports/records.ts';
import type { Table } from '../ports/table.ts';
import { admitErrand, type Errand } from '../render/errands.ts';
import { enqueueJob } from '../upkeep/job-board.ts';

/** An order to render one URL, and to store what is seen as its enrichment. */
export interface Capture extends Errand {
  readonly url: string;
  readonly usesSavedLogin: boolean;
  /** Its place in the log, or 0. It is kept from the first attempt that gets so far, so that a second adds no entry. */
  readonly observationNumber: number;
  readonly observationId: string;
}

export const CAPTURES = new Records<Capture>('capture', 'captures');

/** Records it, for whoever runs it. */
export async function createCapture(
  ports: Pick<ServicePorts, 'table' | 'reach'>,
  caller: Caller,
  { url, usesSavedLogin }: Pick<Capture, 'url' | 'usesSavedLogin'>,
): Promise<Capture> {
  requireScope(caller, 'projects:write');
  await admitErrand(ports, caller, 'url', url);
  return CAPTURES.create(ports.table, {
    id: await CAPTURES.nextId(ports.table),
    ownerId: caller.userId,
    url,
    usesSavedLogin,
    observationNumber: 0,
    observationId: '',
    state: 'running',
    error: null,
    createdAt: Date.now(),
  });
}

export async function requestCapture(
  ports: ServicePorts,
  caller: Caller,
  wanted: Pick<Capture, 'url' | 'usesSavedLogin'>,
): Promise<Capture> {
  const capture = await createCapture(ports, caller, wanted);
  await enqueueJob(ports, { kind: 'capture', id: capture.id }, caller.userId);
  return capture;
}

export function getCapture(table: Table, caller: Caller, id: number): Promise<Capture> {
  return own(table, caller, 'projects:read', CAPTURES, id);
}
