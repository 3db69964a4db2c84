import * as z from 'zod';
import { type Caller, own, SCOPES } from '../accounts/access.ts';
import { refuseField } from '../errors.ts';
import { httpUrl } from '../input.ts';
import type { JobPorts, ServicePorts } from '../ports/ports.ts';
import { Records } from '../ports/records.ts';
import type { Table } from '../ports/table.ts';
import { admitErrand, type Errand, GIVEN_UP, lastingFailure } from '../render/errands.ts';
import { enqueueJob } from '../upkeep/job-board.ts';
import { captureLogin } from './capture-login.ts';
import { isOnDomain } from './domain.ts';
import { dropLogins, parseDomain, requireRoomForLogin } from './logins.ts';

/** A server's order to capture a login. */
export interface LoginRequest extends Errand {
  readonly domain: string;
  /** Sealed, since a magic link is a secret. Null once the request has ended. */
  readonly sealedUrl: string | null;
  readonly mayShow: boolean;
}

export const LOGIN_REQUESTS = new Records<LoginRequest>('login request', 'login-requests');

/** It keeps its fragment, where some sites put their token, and is never repeated in a message. */
export const loginUrl = z
  .string({ error: 'must be text' })
  .refine((text) => httpUrl.safeParse(text).success, 'must be an http or https URL, without a user name or password')
  .transform((text) => new URL(text).href);

/** Starts a job. `key` is what the caller's door calls the URL. */
export async function requestLogin(
  ports: ServicePorts,
  caller: Caller,
  { url, key, ...given }: { readonly domain: string; readonly url: string; readonly key: string },
): Promise<LoginRequest> {
  const { table, vault } = ports;
  const domain = parseDomain(given.domain);
  await requireRoomForLogin(table, caller, domain);
  if (!isOnDomain(url, domain)) throw refuseField(key, `must be on ${domain}, or a subdomain of it`);
  await admitErrand(ports, caller, key, url);
  const request = await LOGIN_REQUESTS.create(table, {
    id: await LOGIN_REQUESTS.nextId(table),
    ownerId: caller.userId,
    domain,
    sealedUrl: await vault.seal(caller.userId, url),
    // A window opens on the server's own screen, which is not its other users' to use.
    mayShow: caller.tier === 'admin' && ports.capacity.lambda === null,
    state: 'running',
    error: null,
    createdAt: Date.now(),
  });
  await enqueueJob(ports, { kind: 'login', id: request.id }, caller.userId);
  return request;
}

export function getLoginRequest(table: Table, caller: Caller, id: number): Promise<LoginRequest> {
  return own(table, caller, 'account:read', LOGIN_REQUESTS, id);
}

export async function runLoginRequest(ports: JobPorts, id: number): Promise<void> {
  const request = await LOGIN_REQUESTS.find(ports.table, id);
  if (!request?.sealedUrl) return;
  const { ownerId, domain, sealedUrl, mayShow } = request;
  const owner: Caller = { userId: ownerId, tier: 'extra', scopes: SCOPES };
  const error = await ports.vault
    .open<string>(ownerId, sealedUrl)
    .then((loginUrl) => captureLogin(ports, owner, { domain, loginUrl, mayShow }))
    .then(() => null, lastingFailure);
  await endRequest(ports.table, id, error);
  // Its owner was deleted while the page was open.
  if ((await LOGIN_REQUESTS.find(ports.table, id)) === undefined) await dropLogins(ports.table, ownerId);
}

export function failLoginRequest({ table }: JobPorts, id: number): Promise<void> {
  return endRequest(table, id, GIVEN_UP);
}

async function endRequest(table: Table, id: number, error: string | null): Promise<void> {
  const state = error === null ? 'done' : 'failed';
  await LOGIN_REQUESTS.update(table, id, { state, error, sealedUrl: null }, { state: ['running'] });
}
