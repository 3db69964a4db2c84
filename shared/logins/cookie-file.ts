import { Refusal } from '../errors.ts';
import { decodeText, unmarkedUtf16 } from '../text/decode.ts';
import { parseJsonBytes } from '../text/json.ts';
import type { LoginCookie } from './cookie.ts';
import { readJsonCookies } from './json-cookies.ts';
import { readNetscapeCookies } from './netscape-cookies.ts';

/** Room for all the cookies of a browser. */
export const MAX_COOKIE_FILE_MB = 4;

function refuseFile(cause: string): Error {
  return new Refusal('invalid', `Cannot use the cookie file: ${cause}.`);
}

/** Every cookie in a Netscape or JSON file. `refusal` makes the error for a cause, which never holds a value. */
export function readCookieFile(bytes: Buffer, refusal: (cause: string) => Error = refuseFile): LoginCookie[] {
  if (bytes.length > MAX_COOKIE_FILE_MB * 1024 * 1024) throw refusal(`it is larger than ${MAX_COOKIE_FILE_MB} MB`);
  const text = decodeText(bytes, unmarkedUtf16(bytes)).replace(/^\ufeff/, '');
  if (text.startsWith('SQLite format 3'))
    throw refusal("it is a browser's own database; export its cookies as Netscape text or JSON");
  // An IPv6 address begins with a bracket too.
  const isJson = /^\s*(?:\{|\/[/*]|\[(?![\da-f:]+\][:\s]))/i.test(text);
  const cookies = isJson
    ? readJsonCookies(parseJsonBytes(bytes, refusal), refusal)
    : readNetscapeCookies(text, refusal);
  if (cookies.length === 0) throw refusal('it holds no cookies');
  return cookies;
}
