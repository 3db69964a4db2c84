import type { Caller } from '../accounts/access.ts';
import { type CrawlConfig, parseConfig } from '../crawl/config.ts';
import { Refusal } from '../errors.ts';
import type { Person, SingleVisits } from '../ports/browser.ts';
import type { Ports } from '../ports/ports.ts';
import { parseDomain, requireRoomForLogin, type SavedLogin, saveLogin } from './logins.ts';

export interface LoginPage {
  readonly domain: string;
  /** It may be a secret itself, as a magic link is, so no message repeats it. */
  readonly loginUrl: string;
  /** Whoever asks sits at this machine, and may be shown a window. */
  readonly mayShow: boolean;
  /** A crawl whose way of making requests is followed: its user agent, proxy and the like. */
  readonly config?: CrawlConfig;
}

/** Opens the login page in a browser, waits for the login, and saves its cookies. */
export async function captureLogin(
  ports: Pick<Ports, 'table' | 'vault'> & { readonly browser: SingleVisits },
  caller: Caller,
  { loginUrl, mayShow, config, ...page }: LoginPage,
  person?: Person,
): Promise<SavedLogin> {
  const domain = parseDomain(page.domain);
  await requireRoomForLogin(ports.table, caller, domain);
  const requests = config ?? parseConfig({ start_url: loginUrl });
  const { cookies, error } = await ports.browser.logIn({ url: loginUrl, domain, mayShow, config: requests }, person);
  if (error !== undefined)
    throw new Refusal('invalid', `Could not log in to ${domain}: ${error}.`, { code: 'login_failed' });
  return saveLogin(ports, caller, { domain, cookies, source: 'browser' });
}
