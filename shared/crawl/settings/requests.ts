import { isIP } from 'node:net';
import { unescape as decode } from 'node:querystring';
import * as z from 'zod';
import { flag, hostName, isObject, listOf } from '../../input.ts';

/** The client sets these itself. */
const RESERVED_HEADERS =
  /^(?:host|connection|content-length|transfer-encoding|keep-alive|upgrade|te|expect|proxy-authorization)$/i;
const MAX_HEADERS_LENGTH = 16_000;

const credential = z
  .string()
  .max(1000)
  .regex(/^\P{Cc}*$/u, 'must not hold control characters');

const headers = z.record(z.string(), z.string()).superRefine((all, context) => {
  const names = Object.keys(all).map((name) => name.toLowerCase());
  for (const [at, [name, value]] of Object.entries(all).entries()) {
    const refuse = (message: string): void => context.addIssue({ code: 'custom', path: [name], message });
    if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name)) refuse('is not a valid header name');
    else if (RESERVED_HEADERS.test(name))
      refuse(`cannot be set${/^host$/i.test(name) ? ': use dns to reach another server' : ''}`);
    else if (names.indexOf(name.toLowerCase()) !== at) refuse('is given twice');
    else if (!/^[\t -~]*$/.test(value)) refuse('must be printable ASCII, on one line');
  }
  if (JSON.stringify(all).length > MAX_HEADERS_LENGTH) context.addIssue('must be at most 16,000 characters in all');
});

const SCHEMES = ['Basic', 'Digest', 'NTLM'] as const;
const httpAuth = z.strictObject({
  username: credential.min(1),
  password: credential,
  scheme: z.preprocess(
    (text) => SCHEMES.find((scheme) => scheme.toLowerCase() === String(text).toLowerCase()) ?? text,
    z.enum(SCHEMES),
  ),
  realm: credential.nullable().default(null),
});

const proxyUrl = z
  .string()
  .refine(
    (text) => /^https?:\/\/[^/?#@]+\/?$/.test(text) && URL.canParse(text),
    'must be like http://proxy.example.com:3128',
  );
const proxy = z.strictObject({ url: proxyUrl, username: credential.default(''), password: credential.default('') });

/** `http://user:password@host:port`, as other tools take it. */
function splitProxy(value: unknown): unknown {
  const url = typeof value === 'string' ? URL.parse(value) : null;
  if (url === null) return typeof value === 'string' ? { url: '' } : value;
  const [username, password] = [url.username, url.password].map((text) => decode(text));
  return { url: `${url.protocol}//${url.host}${url.pathname}`, username, password };
}

/** The format writes "none" as `{}`. */
function noneIfEmpty(value: unknown): unknown {
  return isObject(value) && Object.keys(value).length === 0 ? null : value;
}

/** How requests are made. */
export const REQUEST_SETTINGS = {
  user_agent: z
    .string({ error: 'must be text' })
    .regex(/^[!-~][ -~]{0,299}$/, 'must be 1 to 300 printable ASCII characters')
    .default('Gossamer'),
  agent_kind: z.enum(['web', 'mobile']).default('web'),
  extra_headers: headers.default({}),
  use_cookies: flag.default(true),
  use_saved_logins: flag.default(false),
  http_auth: z.preprocess(noneIfEmpty, httpAuth.nullable()).default(null),
  dns: listOf(
    z.strictObject({ host: hostName, ips: listOf(z.string().refine(isIP, 'must be an IP address'), 20).min(1) }),
    100,
  ).default([]),
  proxy: z.preprocess(splitProxy, proxy.nullable()).default(null),
  use_proxy: flag.optional(),
  accept_invalid_certificates: flag.default(false),
  ajax_crawling: flag.default(false),
};
