import * as z from 'zod';
import { ADDRESS_SPACES, type Reach } from '../http/address-guard.ts';
import type { Variable } from './limits.ts';

export function setting(name: Variable | 'AWS_LAMBDA_FUNCTION_MEMORY_SIZE'): string {
  const value = process.env[name];
  if (!value) throw new Error(`The environment variable ${name} is not set.`);
  return value;
}

export function awsReach(): Reach {
  return { spaces: z.array(z.enum(ADDRESS_SPACES)).parse(JSON.parse(setting('ALLOWED_ADDRESSES'))), hosts: [] };
}

export function awsEntrance(): { allowsGuests: boolean; trustedProxies: string[] } {
  return {
    allowsGuests: setting('ALLOW_GUESTS') === 'true',
    trustedProxies: z.array(z.string()).parse(JSON.parse(setting('TRUSTED_PROXIES'))),
  };
}
