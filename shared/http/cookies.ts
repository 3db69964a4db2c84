import { CookieJar } from 'tough-cookie';
import { headerLines, type ResponseHeaders } from './headers.ts';

/** A cookie in a form that another process can replay. An expired one is kept too, as the record of a deletion. */
export interface SavedCookie {
  readonly id: string;
  readonly url: string;
  readonly line: string;
  readonly bytes: number;
  /** It came with a saved login, or has replaced one that did. No other cookie crowds it out. */
  readonly isLogin?: true;
  /** Its `line` is sealed by the Vault. */
  readonly isSealed?: true;
}

/** The oldest cookies go first, so that a site that sets one on each page does not come to refuse our headers. */
const MAX_COOKIES = 100;
const MAX_HEADER_BYTES = 7000;
const MAX_COOKIE_BYTES = 4096;

export function cookieId(domain: string | null, path: string | null, name: string): string {
  return `${domain};${path};${name}`;
}

export function hasLogin(cookies: readonly SavedCookie[]): boolean {
  return cookies.some(({ isLogin }) => isLogin);
}

/** Later cookies replace earlier ones of the same name, domain and path. */
export function mergeCookies(cookies: readonly SavedCookie[]): SavedCookie[] {
  const newestFirst = new Map<string, SavedCookie>();
  let [count, bytes] = [0, 0];
  for (const cookie of cookies.toReversed()) {
    if (newestFirst.has(cookie.id)) continue;
    if (!cookie.isLogin) {
      bytes += cookie.bytes;
      if (bytes > MAX_HEADER_BYTES || ++count > MAX_COOKIES) continue;
    }
    newestFirst.set(cookie.id, cookie);
  }
  return [...newestFirst.values()].reverse();
}

export class Cookies {
  #jar = new CookieJar(undefined, { looseMode: true });
  #saved: SavedCookie[] = [];
  #changes: SavedCookie[] = [];

  constructor(saved: readonly SavedCookie[]) {
    this.#replay(mergeCookies(saved));
  }

  get saved(): readonly SavedCookie[] {
    return this.#saved;
  }

  get isLoggedIn(): boolean {
    return hasLogin(this.#saved);
  }

  headerFor(url: string): string {
    return this.#saved.length === 0 ? '' : this.#jar.getCookieStringSync(url);
  }

  accept(url: string, headers: ResponseHeaders): void {
    for (const line of headerLines(headers, 'set-cookie')) {
      const cookie =
        line.length > MAX_COOKIE_BYTES ? undefined : this.#jar.setCookieSync(line, url, { ignoreError: true });
      if (cookie === undefined) continue;
      // Max-Age counts from now, so it is saved as a date.
      const fixed = cookie.clone() ?? cookie;
      fixed.expires = cookie.maxAge === null ? cookie.expires : (cookie.expiryDate() ?? null);
      fixed.maxAge = null;
      const id = cookieId(cookie.domain, cookie.path, cookie.key);
      const isLogin = this.#saved.find((other) => other.id === id)?.isLogin;
      const saved = { id, url, line: fixed.toString(), bytes: cookie.cookieString().length + 2, isLogin };
      const others = this.#saved.filter((other) => other.id !== id);
      this.#changes = mergeCookies([...this.#changes, saved]);
      this.#saved = mergeCookies([...others, saved]);
      if (this.#saved.length <= others.length) this.#replay(this.#saved);
    }
  }

  /** What was set since the last call. */
  takeChanges(): SavedCookie[] {
    return this.#changes.splice(0);
  }

  #replay(saved: SavedCookie[]): void {
    this.#saved = saved;
    this.#jar = new CookieJar(undefined, { looseMode: true });
    for (const { line, url } of saved) this.#jar.setCookieSync(line, url, { ignoreError: true });
  }
}
