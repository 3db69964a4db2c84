import { once } from 'node:events';
import { resolve } from 'node:path';
import { ADMIN } from '../../shared/accounts/access.ts';
import { createAdminToken, listTokens } from '../../shared/accounts/tokens.ts';
import { InputError, messageOf } from '../../shared/errors.ts';
import { ADDRESS_SPACES, PUBLIC_ONLY } from '../../shared/http/address-guard.ts';
import { isNetwork } from '../../shared/http/client-address.ts';
import { quoted } from '../../shared/input.ts';
import type { Table } from '../../shared/ports/table.ts';
import { type ControlSocket, openControlSocket } from '../control-socket.ts';
import { outletsFrom } from '../outlets.ts';
import { type Server, startServer } from '../server.ts';
import { openStore } from '../store.ts';
import { watchInterrupts } from './interrupt.ts';
import { notify, paint } from './terminal.ts';

export interface ServeFlags {
  readonly port: number;
  readonly data: string;
  readonly allowPrivate?: boolean;
  readonly allowGuests?: boolean;
  readonly local?: boolean;
  readonly trustProxy?: string[];
  readonly controlDir?: string;
  readonly exports?: string;
  readonly archiveAfter?: number;
}

export async function serveCommand(flags: ServeFlags): Promise<number> {
  const adminSecret = process.env.GOSSAMER_ADMIN_TOKEN || undefined;
  if (adminSecret !== undefined && !/^[!-~]{16,1000}$/.test(adminSecret))
    throw new InputError('GOSSAMER_ADMIN_TOKEN must be 16 to 1,000 printable ASCII characters, without spaces.');
  const { local: isLocal = false, allowGuests: allowsGuests = false, trustProxy: trustedProxies = [] } = flags;
  const wrong = trustedProxies.find((text) => !isNetwork(text));
  if (wrong !== undefined)
    throw new InputError(
      `--trust-proxy takes addresses or networks, such as 127.0.0.1 or 10.0.0.0/8, not ${quoted(wrong)}.`,
    );
  const reach = flags.allowPrivate ? { spaces: ADDRESS_SPACES, hosts: [] } : PUBLIC_ONLY;
  const outlets = outletsFrom(process.env, reach);
  const interrupt = watchInterrupts();
  const store = openStore(resolve(flags.data));
  const server = await startServer(store, {
    port: flags.port,
    reach,
    outlets,
    entrance: { adminSecret, isLocal, allowsGuests, trustedProxies },
    exportFolder: flags.exports,
    archiveAfterDays: flags.archiveAfter,
    onFault: (what, error) =>
      notify(`${new Date().toISOString()} ${what}: ${error instanceof Error ? error.stack : error}`),
  });
  const { url } = server;
  using socket = await serveOnSocket(server, flags);
  console.log(`Gossamer is serving ${store.folder} at ${url}. Ctrl-C stops it.`);
  console.log(`\nThe dashboard is at ${paint('bold', `${url}/app/`)}`);
  console.log(isLocal ? 'Nobody on this machine need sign in.' : await howToSignIn(store.table, adminSecret));
  const header = isLocal
    ? ''
    : `-H "Authorization: Bearer $${adminSecret ? 'GOSSAMER_ADMIN_TOKEN' : 'GOSSAMER_TOKEN'}" `;
  console.log(`\nTo try the API:\n\n  curl ${header}${url}/api/v2/projects`);
  if (socket) console.log(`\nIt answers on the socket ${socket.path} too.`);
  if (!interrupt.aborted) await once(interrupt, 'abort');
  // Nothing is waited for: whatever is under way is as safe to cut off as at a crash.
  notify('Stopped. Unfinished crawls go on at the next start.');
  return 0;
}

/** The server does without its socket, unless it was told where to put it. */
async function serveOnSocket({ url, listener }: Server, flags: ServeFlags): Promise<ControlSocket | undefined> {
  const folder = resolve(flags.controlDir ?? flags.data);
  return openControlSocket(folder, Number(new URL(url).port || 80), listener).catch((error: unknown) => {
    const message = `Cannot serve on a socket in ${folder}: ${messageOf(error)}.`;
    if (flags.controlDir !== undefined) throw new InputError(message);
    return void notify(message);
  });
}

/** Makes the admin a token if there is none. */
async function howToSignIn(table: Table, adminSecret: string | undefined): Promise<string> {
  if (adminSecret !== undefined) return 'Sign in there with the token in GOSSAMER_ADMIN_TOKEN, or with a password.';
  if ((await listTokens(table, ADMIN)).length > 0)
    return 'Sign in there with your token or password. If both are lost, start again with GOSSAMER_ADMIN_TOKEN set.';
  const { secret } = await createAdminToken(table);
  return `Sign in there with the admin's token, and then set a password. The token is shown only now:\n\n  export GOSSAMER_TOKEN=${secret}`;
}
