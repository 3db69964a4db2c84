import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zod';
import { CaptureReply, showCapture } from '../../functions/api/rest/enrichment.ts';
import {
  FindingReply,
  LogQuery,
  ObservationReply,
  ObservationsReply,
  showFinding,
  showObservation,
  type WireObservation,
} from '../../functions/api/rest/observations.ts';
import { ADMIN } from '../../shared/accounts/access.ts';
import { parseConfig } from '../../shared/crawl/config.ts';
import { InputError } from '../../shared/errors.ts';
import { httpUrl, parseInput } from '../../shared/input.ts';
import { createCapture, getCapture } from '../../shared/observe/captures.ts';
import { createFinding, NEW_FINDING } from '../../shared/observe/findings.ts';
import { getObservation, listObservations } from '../../shared/observe/log.ts';
import { runCapture } from '../../shared/observe/run-capture.ts';
import { lazyBrowser } from '../ports/lazy-browser.ts';
import { RemoteApi } from '../remote/api.ts';
import { openStore } from '../store.ts';
import { openToRead } from './folder.ts';
import type { PlaceFlags } from './options.ts';
import { reachFrom } from './reach.ts';
import { withScheme } from './start-url.ts';
import { formatTable, formatTime, printable } from './terminal.ts';

const POLL_MS = 500;
const SHORT_ID = 8;

type WireCapture = z.infer<typeof CaptureReply>['capture'];

export interface ObserveFlags extends PlaceFlags {
  readonly json?: true;
}

export async function captureCommand(typed: string, flags: ObserveFlags & { savedLogin?: true }): Promise<number> {
  const { url } = parseInput(z.object({ url: httpUrl }), { url: await withScheme(typed) });
  const capture = flags.remote === undefined ? captureHere : captureThere;
  const { error, observation_id } = await capture(url, flags.savedLogin ?? false, flags);
  if (error !== null) throw new InputError(error);
  const reply = await readObservation(observation_id ?? '', flags);
  console.log(flags.json ? jsonOf(reply) : tableOf([reply.observation]));
  return 0;
}

async function captureHere(url: string, usesSavedLogin: boolean, { data }: PlaceFlags): Promise<WireCapture> {
  const store = openStore(resolve(data));
  const reach = await reachFrom(parseConfig({ start_url: url }), []);
  const { id } = await createCapture({ ...store, reach }, ADMIN, { url, usesSavedLogin });
  await runCapture({ ...store, browser: lazyBrowser(store.scratchFolder, reach) }, id);
  return showCapture(await getCapture(store.table, ADMIN, id));
}

async function captureThere(url: string, use_saved_logins: boolean, { remote = '' }: PlaceFlags): Promise<WireCapture> {
  const api = new RemoteApi(remote);
  let { capture } = await api.call('POST', '/captures', CaptureReply, { capture: { url, use_saved_logins } });
  while (capture.state === 'running') {
    await sleep(POLL_MS);
    ({ capture } = await api.call('GET', `/captures/${capture.id}`, CaptureReply));
  }
  return capture;
}

export async function observationsCommand(
  id: string | undefined,
  { data, remote, json, ...filters }: ObserveFlags & Partial<Record<keyof z.input<typeof LogQuery>, string>>,
): Promise<number> {
  if (id !== undefined) {
    if (Object.keys(filters).length > 0) throw new InputError('Give an id or filters, not both.');
    console.log(jsonOf(await readObservation(id, { data, remote })));
    return 0;
  }
  const asked = { limit: '20', ...filters };
  const query = parseInput(LogQuery, asked);
  const observations =
    remote === undefined
      ? (await listObservations(openToRead({ data }).table, ADMIN, query)).map(showObservation)
      : (await new RemoteApi(remote).call('GET', `/observations?${new URLSearchParams(asked)}`, ObservationsReply))
          .observations;
  console.log(json ? jsonOf(observations) : tableOf(observations));
  return 0;
}

export async function findingCommand(
  title: string,
  { data, remote, json, ...rest }: ObserveFlags & Partial<z.input<z.ZodObject<typeof NEW_FINDING>>>,
): Promise<number> {
  const given = parseInput(z.object(NEW_FINDING), { ...rest, title });
  const finding =
    remote === undefined
      ? showFinding(await createFinding(openStore(resolve(data)), ADMIN, given))
      : (await new RemoteApi(remote).call('POST', '/findings', FindingReply, { finding: given })).finding;
  console.log(json ? jsonOf(finding) : `Recorded finding ${finding.id}.`);
  return 0;
}

async function readObservation(id: string, flags: PlaceFlags): Promise<z.infer<typeof ObservationReply>> {
  if (flags.remote !== undefined)
    return new RemoteApi(flags.remote).call('GET', `/observations/${encodeURIComponent(id)}`, ObservationReply);
  const found = await getObservation(openToRead(flags), ADMIN, id);
  return { observation: showObservation(found), payload: found.payload };
}

/** JSON leaves some control characters as they are, and these come from strangers' pages. */
function jsonOf(value: unknown): string {
  return printable(JSON.stringify(value, null, 2));
}

function tableOf(observations: readonly WireObservation[]): string {
  const rows = observations.map(({ id, created_at, source, url, summary }) => [
    id.slice(0, SHORT_ID),
    formatTime(created_at),
    source,
    url ?? '',
    summary,
  ]);
  return rows.length === 0 ? 'No observations.' : formatTable(['ID', 'Time', 'Source', 'URL', 'Summary'], rows);
}
