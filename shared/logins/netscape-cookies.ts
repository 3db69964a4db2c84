import { cookieHost, expiryOf, type LoginCookie } from './cookie.ts';

const HTTP_ONLY = /^#HttpOnly_/i;
const FLAG = /^(?:true|false)$/i;
const SHAPE = 'a domain, TRUE or FALSE, a path, TRUE or FALSE, an expiry, a name and a value';

/** https://curl.se/docs/http-cookies.html */
export function readNetscapeCookies(text: string, refusal: (cause: string) => Error): LoginCookie[] {
  return text.split(/\r\n|\r|\n/).flatMap((written, at) => {
    // Files that were joined have a byte-order mark inside, and old Windows tools end one with Ctrl-Z.
    const line = written.replace(/^[\s\p{Cc}\u200b]+/u, '');
    if (line === '' || (line.startsWith('#') && !HTTP_ONLY.test(line))) return [];
    const refuse = (cause: string): never => {
      throw refusal(`line ${at + 1} ${cause}`);
    };
    const [host = '', subdomains = '', path = '', secure = '', expiry, name, value = ''] = fieldsOf(
      line.replace(HTTP_ONLY, ''),
    );
    if (name === undefined || !FLAG.test(subdomains) || !FLAG.test(secure))
      return refuse(
        /^(?:(?:set-)?cookie:|[^\s=]+=)/i.test(line)
          ? 'looks like a Cookie header, and the file must be in Netscape format or JSON'
          : `is not a cookie in Netscape format: ${SHAPE}`,
      );
    const { domain, isDotted } = cookieHost(host) ?? refuse('does not begin with a domain');
    const expiresAt = expiryOf(expiry);
    if (expiresAt === undefined) return refuse('has an expiry that is neither a number nor a date');
    const [hasSubdomains, isSecure] = [isDotted || /true/i.test(subdomains), /true/i.test(secure)];
    return { name, value, domain, hasSubdomains, path, isSecure, isHttpOnly: HTTP_ONLY.test(line), expiresAt };
  });
}

/** By tabs, if they have survived. Between spaces an empty field leaves no trace, and only the value may hold one. */
function fieldsOf(line: string): string[] {
  const tabbed = line.split('\t').map((field) => field.trim());
  const [, subdomains = '', , secure = ''] = tabbed;
  if (tabbed.length >= 6 && FLAG.test(subdomains) && FLAG.test(secure) && tabbed.slice(7).join('') === '')
    return tabbed;
  const words = [...line.matchAll(/\S+/g)];
  // Python leaves a session's expiry empty.
  const hasExpiry = expiryOf(words[4]?.[0]) !== undefined && (words.length > 6 || /^-?\d/.test(words[4]?.[0] ?? ''));
  const count = hasExpiry || words.length > 6 ? 6 : 5;
  const fields = words.slice(0, count).map(([word]) => word);
  if (count === 5) fields.splice(4, 0, '');
  return words.length > count ? [...fields, line.slice(words[count]?.index).trim()] : fields;
}
