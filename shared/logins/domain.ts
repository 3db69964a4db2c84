import { isIP } from 'node:net';
import { parse } from 'tldts';
import * as z from 'zod';
import { Refusal } from '../errors.ts';
import { quoted } from '../input.ts';
import { formatCount } from '../text/strings.ts';
import { isUnder } from '../url/scope.ts';
import { cookieHost, type LoginCookie, type PlacedCookie } from './cookie.ts';

export const MAX_LOGIN_COOKIES = 180;
export const MAX_LOGIN_BYTES = 32_000;
const NAMED_DOMAINS = 5;

/** Anyone can have a name under one of these, such as `com`, `co.uk` or `github.io`. */
function isPublicSuffix(host: string): boolean {
  const { domain, isIcann, isPrivate } = parse(host, { allowPrivateDomains: true });
  return domain === null && Boolean(isIcann || isPrivate);
}

/** An address, or a name such as `localhost`, has no cookies in common with any other. */
function standsAlone(host: string): boolean {
  return !host.includes('.') || isIP(host) !== 0;
}

/** What a login is for: a host and its subdomains. Ports and `www.` make no difference to it. */
export const loginDomain = z.string({ error: 'must be text' }).transform((text, context) => {
  const host = cookieHost(text)?.domain ?? '';
  if (!/^(?:[\w-]+(?:\.[\w-]+)*|\[[\da-f:]+\])$/.test(host) || host.length > 253)
    context.addIssue('must be a domain, such as example.com');
  else if (isPublicSuffix(host)) context.addIssue(`is a public suffix, which many sites share: ${host}`);
  const bare = host.replace(/^www\./, '');
  return standsAlone(bare) || isPublicSuffix(bare) ? host : bare;
});

export function isOnDomain(url: string, domain: string): boolean {
  return isUnder(new URL(url).hostname.replace(/\.$/, ''), domain);
}

/** It is the domain's own, a subdomain's, or one that a parent domain shares with it. */
export function belongsTo(domain: string, { domain: own, hasSubdomains }: LoginCookie): boolean {
  if (own === null || isUnder(own, domain)) return true;
  return hasSubdomains && isUnder(domain, own) && !standsAlone(own) && !isPublicSuffix(own);
}

/** The cookies that make up a login: those of its domain that have not expired, each once. Refuses if there are none. */
export function cookiesFor(domain: string, all: readonly LoginCookie[], now = Date.now()): PlacedCookie[] {
  const own = all.filter((cookie) => belongsTo(domain, cookie)).map((cookie) => placed(domain, cookie));
  if (own.length === 0) refuse(domain, `none of the cookies is for it${describeOthers(all)}`);
  const live = own.filter(({ expiresAt }) => expiresAt === null || expiresAt > now);
  if (live.length === 0) refuse(domain, 'all of its cookies have expired. Log in again, and save them anew');
  const kept = [...new Map(live.map((one) => [`${one.domain};${one.path};${one.name}`, one])).values()];
  for (const { name, value, path } of kept) {
    // A name that is not sound may have a value in it.
    if (/[\p{Cc};=]/u.test(name) || /[\p{Cc};]/u.test(path))
      refuse(domain, "a cookie's name or path holds a sign that no cookie can have");
    if ((name + value + path).includes('\ufffd')) refuse(domain, `the cookie ${quoted(name)} is not UTF-8`);
    if (/[\p{Cc};]/u.test(value))
      refuse(domain, `the value of ${quoted(name)} holds a semicolon or a control character`);
  }
  const bytes = kept.reduce((sum, { name, value, path }) => sum + Buffer.byteLength(name + value + path), 0);
  if (kept.length > MAX_LOGIN_COOKIES || bytes > MAX_LOGIN_BYTES)
    refuse(domain, `it may have ${MAX_LOGIN_COOKIES} cookies, of ${formatCount(MAX_LOGIN_BYTES)} bytes in all`);
  return kept;
}

/** A name's prefix says what its cookie is, whatever a file says, and a jar would refuse it otherwise. */
function placed(loginDomain: string, cookie: LoginCookie): PlacedCookie {
  const domain = cookie.domain ?? loginDomain;
  const isHostBound = cookie.name.startsWith('__Host-');
  return {
    ...cookie,
    domain,
    hasSubdomains: cookie.hasSubdomains && !isHostBound && !standsAlone(domain),
    path: cookie.path.startsWith('/') && !isHostBound ? cookie.path : '/',
    isSecure: cookie.isSecure || isHostBound || cookie.name.startsWith('__Secure-'),
  };
}

function describeOthers(cookies: readonly LoginCookie[]): string {
  const domains = [...new Set(cookies.map(({ domain }) => domain))];
  const more = domains.length > NAMED_DOMAINS ? ` and ${formatCount(domains.length - NAMED_DOMAINS)} more` : '';
  return domains.length === 0 ? '' : ` (they are for ${domains.slice(0, NAMED_DOMAINS).join(', ')}${more})`;
}

function refuse(domain: string, cause: string): never {
  throw new Refusal('invalid', `Cannot save a login for ${domain}: ${cause}.`);
}
