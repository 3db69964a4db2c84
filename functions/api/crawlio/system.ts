import { linkCopy } from '../../../shared/copies/copies.ts';
import { mirrorOf } from '../../../shared/copies/crawl-mirror.ts';
import { PRODUCT_VERSION } from '../../../shared/version.ts';
import { type Call, crawlInHand, type Reply, type Route } from './route.ts';

async function license(): Reply {
  return {
    product: 'Gossamer',
    version: PRODUCT_VERSION,
    status: 'not_required',
    tier: 'unlimited',
    license: 'MIT',
    message: 'Gossamer is free software. It needs no licence key, and no route is kept for a paid tier.',
  };
}

async function openFolder(call: Call): Reply {
  const { ports, caller } = call;
  const mirror = await mirrorOf(ports, caller, await crawlInHand(call));
  return {
    opened: false,
    path: mirror?.path ?? (mirror && (await linkCopy(ports, mirror))) ?? null,
    message: `Gossamer is a server, and opens no windows. ${mirror ? 'The output is at path once the crawl is completed.' : 'There is no output yet.'}`,
  };
}

export const SYSTEM_ROUTES: readonly Route[] = [
  { method: 'GET', path: '/license', handle: license },
  { method: 'POST', path: '/open-folder', scope: 'projects:read', handle: openFolder },
];
