import { setTimeout as sleep } from 'node:timers/promises';
import { LoginReply, LoginRequestReply, LoginsReply, type WireLogin } from '../../functions/api/rest/logins.ts';
import type { CrawlConfig } from '../../shared/crawl/config.ts';
import { InputError } from '../../shared/errors.ts';
import { cookiesFor } from '../../shared/logins/domain.ts';
import { parseDomain } from '../../shared/logins/logins.ts';
import { notify } from '../cli/terminal.ts';
import { readCookiesIn } from '../cli/user-files.ts';
import type { RemoteApi } from '../remote/api.ts';
import { describeSaved, type LoginFlags, loginUrlOf, namesLogin, requireSaved } from './log-in.ts';

const POLL_MS = 500;

export async function loginsThere(api: RemoteApi): Promise<WireLogin[]> {
  return (await api.call('GET', '/account/logins', LoginsReply)).logins;
}

/** Of a file, only the domain's own cookies leave this machine. A login page is opened by the server's browser. */
export async function logInThere(
  api: RemoteApi,
  site: string,
  { authFile, authUrl = '' }: LoginFlags,
): Promise<WireLogin> {
  const domain = parseDomain(site);
  if (authFile !== undefined) {
    const cookies = cookiesFor(domain, await readCookiesIn(authFile)).map(({ hasSubdomains, ...cookie }) => ({
      ...cookie,
      hostOnly: !hasSubdomains,
    }));
    return (await api.call('POST', '/account/logins', LoginReply, { login: { domain, cookies } })).login;
  }
  const body = { login_request: { domain, url: await loginUrlOf(authUrl, site) } };
  let request = (await api.call('POST', '/account/login_requests', LoginRequestReply, body)).login_request;
  while (request.state === 'running') {
    await sleep(POLL_MS);
    request = (await api.call('GET', `/account/login_requests/${request.id}`, LoginRequestReply)).login_request;
  }
  const login = request.error === null ? (await loginsThere(api)).find((one) => one.domain === domain) : undefined;
  if (login === undefined) throw new InputError(request.error ?? `The login for ${domain} was deleted meanwhile.`);
  return login;
}

/** As `withLogin`, for a crawl on a server. */
export async function withLoginThere(api: RemoteApi, config: CrawlConfig, flags: LoginFlags): Promise<CrawlConfig> {
  if (!namesLogin(flags, config)) {
    if (flags.savedLogin) requireSaved(await loginsThere(api), config);
    return config;
  }
  notify(describeSaved(await logInThere(api, config.start_url, flags)));
  return { ...config, use_saved_logins: true };
}
