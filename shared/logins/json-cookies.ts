import { isObject } from '../input.ts';
import { cookieHost, expiryOf, type LoginCookie } from './cookie.ts';

/** What each is called by extensions, Puppeteer, Playwright, Selenium and browsers' stores: its letters, in lower case. */
const KEYS = {
  name: ['name', 'nameraw', 'key'],
  value: ['value', 'contentraw'],
  domain: ['domain', 'host', 'hostkey', 'hostraw'],
  url: ['url'],
  path: ['path', 'pathraw'],
  hostOnly: ['hostonly', 'thisdomainonlyraw'],
  secure: ['secure', 'issecure', 'sendforraw'],
  httpOnly: ['httponlyraw', 'httponly', 'ishttponly'],
  session: ['session', 'issession'],
  expiry: ['expiresraw', 'expirationdate', 'expires', 'expiry', 'expiration', 'expiresat', 'expiresutc'],
};

/** A list of cookies, an object that has one under `cookies`, or a single cookie. */
export function readJsonCookies(json: unknown, refusal: (cause: string) => Error): LoginCookie[] {
  const list = isObject(json) ? (json.cookies ?? json.Cookies ?? ('value' in json ? [json] : undefined)) : json;
  if (!Array.isArray(list))
    throw refusal('it must hold a list of cookies, such as [{"name": "id", "value": "1", "domain": "example.com"}]');
  return list.map((entry, at) =>
    cookieOf(entry, (cause) => {
      throw refusal(`cookie ${at + 1} ${cause}`);
    }),
  );
}

function cookieOf(entry: unknown, refuse: (cause: string) => never): LoginCookie {
  if (!isObject(entry)) return refuse('is not an object');
  const fields = new Map(Object.entries(entry).map(([key, one]) => [key.toLowerCase().replace(/[^a-z]/g, ''), one]));
  const read = (field: keyof typeof KEYS): unknown =>
    KEYS[field].map((key) => fields.get(key)).find((one) => one !== undefined && one !== null);
  const text = (field: keyof typeof KEYS): string | undefined => {
    const given = read(field);
    // A longer number has lost its last digits by now.
    if (typeof given === 'string' || typeof given === 'boolean' || Number.isSafeInteger(given)) return String(given);
    return given === undefined ? undefined : refuse(`has a ${field} that is not text`);
  };
  const flag = (field: keyof typeof KEYS): boolean | undefined => {
    const given = text(field)?.trim();
    if (given === undefined || given === '') return undefined;
    if (!/^(?:true|false|yes|no|1|0)$/i.test(given)) refuse(`has a ${field} that is not true or false`);
    return /^[ty1]/i.test(given);
  };
  const written = text('domain')?.trim() || text('url')?.trim();
  const host = written ? (cookieHost(written) ?? refuse('has a domain that is no host name')) : undefined;
  const expiresAt = flag('session') ? null : expiryOf(read('expiry'));
  if (expiresAt === undefined) return refuse('has an expiry that is neither a number nor a date');
  return {
    name: text('name')?.trim() ?? refuse('has no name'),
    value: text('value')?.trim() ?? refuse('has no value'),
    domain: host?.domain ?? null,
    hasSubdomains: !(flag('hostOnly') ?? (host !== undefined && !host.isDotted)),
    path: text('path')?.trim() ?? '/',
    isSecure: flag('secure') ?? /^https:/i.test(text('url') ?? ''),
    isHttpOnly: flag('httpOnly') ?? false,
    expiresAt,
  };
}
