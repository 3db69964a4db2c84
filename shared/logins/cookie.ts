import { Cookie } from 'tough-cookie';
import * as z from 'zod';
import { cookieId, type SavedCookie } from '../http/cookies.ts';

/** A cookie as a file or a browser gives it. */
export const LoginCookie = z.object({
  name: z.string(),
  value: z.string(),
  /** Without a leading dot. Null if its file names none: it is then for the login's own host. */
  domain: z.string().nullable(),
  hasSubdomains: z.boolean(),
  path: z.string(),
  isSecure: z.boolean(),
  isHttpOnly: z.boolean(),
  /** Null if it lasts for the session. */
  expiresAt: z.number().nullable(),
});
export type LoginCookie = z.infer<typeof LoginCookie>;
export type PlacedCookie = LoginCookie & { readonly domain: string };

const LAST_DATE = Date.UTC(9999, 11, 31);
/** From 1601, where Chrome's own store begins to count, to 1970. */
const WINDOWS_EPOCH_MS = 11_644_473_600_000;

/** A host as cookie files write it: perhaps with a dot, a port or a scheme. Undefined if it is none. */
export function cookieHost(text: string): { domain: string; isDotted: boolean } | undefined {
  const written = text.trim().replace(/^https?:\/\//i, '');
  const bare = written.replace(/^\*?\./, '');
  const url = URL.parse(`http://${bare}`) ?? URL.parse(`http://[${bare}]`);
  if (url === null || url.username !== '') return undefined;
  // Python adds `.local` to a name that has no dot.
  const domain = url.hostname.replace(/\.$/, '').replace(/^localhost\.local$/, 'localhost');
  return { domain, isDotted: bare !== written };
}

/** A date, or a count whose size tells its unit. Null for a session's cookie, and undefined if it is neither. */
export function expiryOf(given: unknown): number | null | undefined {
  const text = typeof given === 'string' || typeof given === 'number' ? String(given).trim() : given;
  if (text === undefined || text === null || text === false) return null;
  if (typeof text !== 'string') return undefined;
  if (/^(?:|session|never|null|none|infinity)$/i.test(text)) return null;
  if (!/^-?\d+(?:\.\d+)?(?:e\+?\d+)?$/i.test(text)) return (/\d{4}/.test(text) && Date.parse(text)) || undefined;
  const count = Number(text);
  if (count <= 0) return null;
  const ms = count < 1e12 ? count * 1000 : count < 1e15 ? count : count / 1000 - (count < 1e16 ? 0 : WINDOWS_EPOCH_MS);
  return Math.min(LAST_DATE, Math.round(ms));
}

/** As a crawl's jar takes it. A header is bytes, and a browser sends those of UTF-8. */
export function jarCookie(given: PlacedCookie): SavedCookie {
  const { domain, path, expiresAt } = given;
  const bytesOf = (text: string): string => Buffer.from(text).toString('latin1');
  const cookie = new Cookie({
    key: bytesOf(given.name),
    value: bytesOf(given.value),
    domain: given.hasSubdomains ? domain : null,
    path,
    secure: given.isSecure,
    httpOnly: given.isHttpOnly,
    expires: expiresAt === null ? null : new Date(expiresAt),
  });
  return {
    id: cookieId(domain.replace(/^\[|\]$/g, ''), path, cookie.key),
    url: `${given.isSecure ? 'https' : 'http'}://${domain}/`,
    line: cookie.toString(),
    bytes: cookie.cookieString().length + 2,
    isLogin: true,
  };
}
