import * as z from 'zod';
import { copyInSlot, createCopy, linkCopy } from '../../../shared/copies/copies.ts';
import type { Wish } from '../../../shared/copies/destination.ts';
import { COPY_FORMATS } from '../../../shared/copies/kinds.ts';
import { type Copy, isFinished } from '../../../shared/copies/record.ts';
import { flag, parseInput } from '../../../shared/input.ts';
import { accepted, type Call, currentCrawl, type Reply, type Route, requireIdle } from './route.ts';

/** Each with what it is doing while it runs. */
const ACTIVITIES = { export: 'exporting', extract: 'extracting' } as const;
type Activity = keyof typeof ACTIVITIES;

const Extract = z.strictObject({ destinationPath: z.string().nullish() });
const Export = Extract.extend({ format: z.enum(COPY_FORMATS), gzip: flag.optional() });

async function order(call: Call, activity: Activity, wish: Wish): Reply {
  await requireIdle(call, `${activity} it`);
  const { id } = await currentCrawl(call);
  const { path } = await createCopy(call.ports, call.caller, id, { ...wish, slot: activity });
  const state = ACTIVITIES[activity];
  return accepted({ status: state, state, format: wish.format, ...(path !== null && { path }) });
}

async function startExport(call: Call): Reply {
  const { format, destinationPath, gzip } = parseInput(Export, call.body);
  return order(call, 'export', { format, destination: destinationPath ?? undefined, isGzipped: gzip });
}

async function startExtraction(call: Call): Reply {
  const { destinationPath } = parseInput(Extract, call.body);
  return order(call, 'extract', { format: 'extracted', destination: destinationPath ?? undefined });
}

/** Where there is no export folder, the path is a link. */
async function status({ ports, caller }: Call, activity: Activity, more: (copy: Copy) => object): Reply {
  const copy = await copyInSlot(ports, caller, activity);
  if (copy === undefined) return { state: 'idle' };
  const shown = { ...more(copy), progress: copy.progress };
  if (!isFinished(copy)) return { state: ACTIVITIES[activity], ...shown };
  if (copy.status === 'failed') return { state: 'failed', ...shown, error: copy.failure };
  const link = await linkCopy(ports, copy);
  return { state: 'completed', ...shown, path: copy.path ?? link, downloadURL: link };
}

function extraction({ status: phase, outcome }: Copy): object {
  if (outcome === null) return { phase };
  const { pages, assets, missing, framework } = outcome;
  return { phase, totalPages: pages, totalAssets: assets, missingSources: missing, frameworkMode: framework };
}

export const EXPORT_ROUTES: readonly Route[] = [
  { method: 'POST', path: '/export', handle: startExport },
  {
    method: 'GET',
    path: '/export/status',
    handle: (call) => status(call, 'export', ({ form: { format } }) => ({ format })),
  },
  { method: 'POST', path: '/extract', handle: startExtraction },
  { method: 'GET', path: '/extract/status', handle: (call) => status(call, 'extract', extraction) },
];
