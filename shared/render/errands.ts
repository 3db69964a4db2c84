import type { Caller, Owned } from '../accounts/access.ts';
import { RateLimit } from '../accounts/rate-limit.ts';
import { requireTier } from '../accounts/tiers.ts';
import { InputError, messageOf, refuseField } from '../errors.ts';
import { evidentAddress, hostOf, whyBlocked } from '../http/address-guard.ts';
import { NoBrowser } from '../ports/browser.ts';
import type { ServicePorts } from '../ports/ports.ts';
import type { Records } from '../ports/records.ts';
import type { Table } from '../ports/table.ts';

export const ERRAND_STATES = ['running', 'done', 'failed'] as const;
export const ERRANDS_A_MINUTE = 20;
export const GIVEN_UP = 'It failed three times on our side. The log has the cause.';
const KEPT_MS = 7 * 86_400_000;
const RATE = new RateLimit(
  'errand',
  ERRANDS_A_MINUTE,
  60_000,
  `The limit is ${ERRANDS_A_MINUTE} captures and logins a minute.`,
);

/** One page that a user has asked a job to open in the browser: for a login, or a capture. */
export interface Errand extends Owned {
  readonly state: (typeof ERRAND_STATES)[number];
  readonly error: string | null;
  readonly createdAt: number;
}

/** The address is refused here if no name server is needed. The guard itself stands at each connection. */
export async function admitErrand(
  { table, reach }: Pick<ServicePorts, 'table' | 'reach'>,
  caller: Caller,
  key: string,
  url: string,
): Promise<void> {
  requireTier(caller.tier, [['A browser', 'extra']]);
  const host = hostOf(url);
  const address = evidentAddress(host);
  const why = address && whyBlocked(reach, host, address);
  if (why) throw refuseField(key, `cannot be reached: ${why}`);
  await RATE.take(table, String(caller.userId));
}

/** What its user is told of a failure that another try would not mend. Any other is thrown. */
export function lastingFailure(error: unknown): string {
  if (error instanceof InputError || error instanceof NoBrowser) return messageOf(error);
  throw error;
}

export async function dropErrands<Row extends Errand>(
  table: Table,
  records: Records<Row>,
  which: { readonly ownerId: number } | { readonly now: number },
): Promise<void> {
  const isDue = ({ ownerId, createdAt }: Errand): boolean =>
    'now' in which ? createdAt < which.now - KEPT_MS : ownerId === which.ownerId;
  await records.delete(table, ...(await records.list(table)).filter(isDue).map(({ id }) => id));
}
