import { PRODUCT_VERSION } from '../../../shared/version.ts';
import type { Reply, Route } from './route.ts';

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

export const SYSTEM_ROUTES: readonly Route[] = [{ method: 'GET', path: '/license', handle: license }];
