import { resolve } from 'node:path';
import { showLogin, type WireLogin } from '../../functions/api/rest/logins.ts';
import { ADMIN } from '../../shared/accounts/access.ts';
import { InputError } from '../../shared/errors.ts';
import { deleteLogin, listLogins, parseDomain } from '../../shared/logins/logins.ts';
import { describeSaved, type LoginFlags, logInHere, namesLogin } from '../logins/log-in.ts';
import { logInThere, loginsThere } from '../logins/remote.ts';
import { RemoteApi } from '../remote/api.ts';
import { openStore } from '../store.ts';
import { openExisting } from './folder.ts';
import type { PlaceFlags } from './options.ts';
import { formatTable, formatTime, notify } from './terminal.ts';

export interface LoginsFlags extends PlaceFlags, LoginFlags {
  readonly json?: true;
}

export async function loginsCommand(
  action: 'list' | 'save' | 'delete',
  site: string | undefined,
  flags: LoginsFlags,
): Promise<number> {
  if ((action === 'list') !== (site === undefined))
    throw new InputError(`"${action}" takes ${action === 'list' ? 'no domain' : 'a domain, such as example.com'}.`);
  if ((action === 'save') !== namesLogin(flags))
    throw new InputError('"save" needs --auth-file or --auth-url, and they go with nothing else.');
  const api = flags.remote === undefined ? undefined : new RemoteApi(flags.remote);
  if (site === undefined) {
    const logins = api ? await loginsThere(api) : (await listLogins(openExisting(flags).table, ADMIN)).map(showLogin);
    console.log(flags.json ? JSON.stringify(logins, null, 2) : tableOf(logins));
  } else if (action === 'save') {
    const login = api
      ? await logInThere(api, site, flags)
      : showLogin(await logInHere(openStore(resolve(flags.data)), site, flags));
    if (flags.json) console.log(JSON.stringify(login, null, 2));
    notify(`${describeSaved(login)} "gossamer crawl --saved-login" uses it.`);
  } else {
    const domain = parseDomain(site);
    await (api?.delete(`/account/logins/${domain}`) ?? deleteLogin(openExisting(flags).table, ADMIN, domain));
    notify(`Deleted the login for ${domain}.`);
  }
  return 0;
}

function tableOf(logins: readonly WireLogin[]): string {
  const rows = logins.map(({ domain, source, saved_at, cookies }) => [
    domain,
    source,
    formatTime(saved_at),
    cookies
      .map(({ name, expires_at }) => `${name}${(expires_at ?? Infinity) < Date.now() ? ' (expired)' : ''}`)
      .join(', '),
  ]);
  return rows.length === 0 ? 'No logins are saved.' : formatTable(['Domain', 'From', 'Saved', 'Cookies'], rows);
}
