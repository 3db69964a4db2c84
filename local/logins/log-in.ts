import { once } from 'node:events';
import { ADMIN } from '../../shared/accounts/access.ts';
import { type CrawlConfig, parseConfig } from '../../shared/crawl/config.ts';
import { InputError } from '../../shared/errors.ts';
import { captureLogin } from '../../shared/logins/capture-login.ts';
import { isOnDomain } from '../../shared/logins/domain.ts';
import { listLogins, type SavedLogin, saveLogin } from '../../shared/logins/logins.ts';
import { counted } from '../../shared/text/strings.ts';
import { isHttp } from '../../shared/url/resolve.ts';
import { reachFrom } from '../cli/reach.ts';
import { withScheme } from '../cli/start-url.ts';
import { notify } from '../cli/terminal.ts';
import { readCookiesIn } from '../cli/user-files.ts';
import { lazyBrowser } from '../ports/lazy-browser.ts';
import type { Store } from '../store.ts';

export interface LoginFlags {
  readonly authFile?: string;
  readonly authUrl?: string;
  readonly savedLogin?: true;
}

/** Saves the login that the flags give for a crawl's site, and returns the configuration that uses it. */
export async function withLogin(store: Store, config: CrawlConfig, flags: LoginFlags): Promise<CrawlConfig> {
  if (!namesLogin(flags, config)) {
    if (flags.savedLogin) requireSaved(await listLogins(store.table, ADMIN), config);
    return config;
  }
  notify(describeSaved(await logInHere(store, config.start_url, flags, config)));
  return { ...config, use_saved_logins: true };
}

export function requireSaved(logins: readonly { domain: string }[], { start_url }: CrawlConfig): void {
  if (!logins.some(({ domain }) => isOnDomain(start_url, domain)))
    throw new InputError(`No login is saved for ${new URL(start_url).hostname}. Give --auth-file or --auth-url.`);
}

export function namesLogin({ authFile, authUrl }: LoginFlags, config?: CrawlConfig): boolean {
  if (authFile !== undefined && authUrl !== undefined)
    throw new InputError('Give --auth-file or --auth-url, not both.');
  const isNamed = (authFile ?? authUrl) !== undefined;
  if (isNamed && config?.use_cookies === false) throw new InputError('A login needs use_cookies, which is off.');
  return isNamed;
}

/** From a file, or else in a browser. */
export async function logInHere(
  store: Store,
  domain: string,
  { authFile, authUrl = '' }: LoginFlags,
  crawl?: CrawlConfig,
): Promise<SavedLogin> {
  if (authFile !== undefined)
    return saveLogin(store, ADMIN, { domain, cookies: await readCookiesIn(authFile), source: 'file' });
  const loginUrl = await loginUrlOf(authUrl, domain);
  const config = crawl ?? parseConfig({ start_url: loginUrl });
  const browser = lazyBrowser(store.scratchFolder, await reachFrom(config, [loginUrl]));
  try {
    return await captureLogin({ ...store, browser }, ADMIN, { domain, loginUrl, config, mayShow: true }, { onWindow });
  } finally {
    if (process.stdin.isTTY) process.stdin.pause();
  }
}

/** A path is taken to be on the site. The text is not repeated, since a magic link is a secret. */
export async function loginUrlOf(typed: string, site: string): Promise<string> {
  const [named, path] = /^\/(?!\/)/.test(typed) ? [site, typed] : [typed, undefined];
  const base = await withScheme(named).catch(() => 'about:blank');
  const url = URL.parse(path ?? base, base);
  if (url === null || !isHttp(url.href)) throw new InputError('--auth-url must be an http or https URL.');
  return url.href;
}

async function onWindow(): Promise<void> {
  const { isTTY } = process.stdin;
  notify(`Log in, in the window that opens. If that goes unnoticed, close it${isTTY ? ' or press Enter here' : ''}.`);
  await (isTTY ? once(process.stdin.resume(), 'data') : new Promise(() => {}));
}

export function describeSaved({ domain, cookies }: { domain: string; cookies: readonly unknown[] }): string {
  return `Saved a login for ${domain}, encrypted: ${counted(cookies.length, 'cookie')}.`;
}
