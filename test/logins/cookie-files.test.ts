import { describe, expect, it } from 'vitest';
import { Cookies } from '../../shared/http/cookies.ts';
import { expiryOf, jarCookie } from '../../shared/logins/cookie.ts';
import { readCookieFile } from '../../shared/logins/cookie-file.ts';
import { cookiesFor } from '../../shared/logins/domain.ts';
import { logsOut } from '../../shared/logins/log-out.ts';
import { parseDomain } from '../../shared/logins/logins.ts';
import { range } from '../support/site.ts';

const LATER = 4_102_444_800;
const read = (content) =>
  readCookieFile(
    Buffer.from(typeof content === 'object' && !Buffer.isBuffer(content) ? JSON.stringify(content) : content),
  );
const jarOf = (domain, content) => new Cookies(cookiesFor(domain, read(content)).map(jarCookie));

const plain = { hasSubdomains: false, path: '/', isSecure: false, isHttpOnly: false, expiresAt: null };
const EXPECTED = [
  {
    ...plain,
    name: 'sid',
    value: 'a=b c',
    domain: 'shop.test',
    hasSubdomains: true,
    isSecure: true,
    isHttpOnly: true,
    expiresAt: LATER * 1000,
  },
  { ...plain, name: 'empty', value: '', domain: 'www.shop.test', path: '/cart' },
];
const NETSCAPE = `# Netscape HTTP Cookie File\n\n#HttpOnly_.shop.test\tTRUE\t/\tTRUE\t${LATER}\tsid\ta=b c\nwww.shop.test\tFALSE\t/cart\tFALSE\t0\tempty\t\n`;
const sid = { name: 'sid', value: 'a=b c', domain: '.shop.test', path: '/', secure: true, httpOnly: true };
const empty = { name: 'empty', value: '', domain: 'www.shop.test', path: '/cart' };

describe('a cookie file', () => {
  it.each([
    ['as curl writes it', NETSCAPE],
    ['with CRLF and a byte-order mark', `\ufeff${NETSCAPE.replaceAll('\n', '\r\n')}`],
    ['in UTF-16', Buffer.from(`\ufeff${NETSCAPE}`, 'utf16le')],
    ['in UTF-16 without a mark', Buffer.from(NETSCAPE, 'utf16le').swap16()],
    ['with spaces for tabs', NETSCAPE.replaceAll('\t', '    ')],
    ['with its lines trimmed', NETSCAPE.replace('\t\n', '')],
    ['as Python writes it', NETSCAPE.replace('\t0\t', '\t\t')],
    ['as Python writes it, with spaces', NETSCAPE.replace('\t0\t', '\t\t').replaceAll('\t', ' ')],
    ['as wget writes it', NETSCAPE.replace('www.shop.test', 'www.shop.test:8080')],
    [
      'from an extension',
      [
        { ...sid, domain: 'shop.test', hostOnly: false, expirationDate: LATER },
        { ...empty, hostOnly: true, session: true },
      ],
    ],
    [
      'from Playwright',
      {
        cookies: [
          { ...sid, expires: LATER },
          { ...empty, expires: -1 },
        ],
        origins: [],
      },
    ],
    [
      'for Puppeteer',
      [
        { ...sid, expiry: LATER * 1000 },
        { ...empty, domain: undefined, url: 'http://www.shop.test/' },
      ],
    ],
  ])('is read %s', (_, content) => expect(read(content)).toEqual(EXPECTED));

  it('gives an expiry in any unit', () => {
    const windows = (LATER + 11_644_473_600) * 1e6;
    for (const given of [
      LATER,
      `${LATER}.0`,
      LATER * 1e3,
      LATER * 1e6,
      windows,
      '2100-01-01T00:00:00Z',
      'Fri, 01 Jan 2100 00:00:00 GMT',
    ])
      expect(expiryOf(given), String(given)).toBe(LATER * 1000);
    expect([0, -1, '', 'Session', null].map(expiryOf)).toEqual([null, null, null, null, null]);
    expect(new Date(expiryOf('9223372036854775807')).getUTCFullYear()).toBe(9999);
  });

  it.each([
    ['', /holds no cookies/],
    ['Cookie: sid=SECRET', /line 1 looks like a Cookie header/],
    [`${NETSCAPE}shop.test\t/\tsid\tSECRET`, /line 5 is not a cookie/],
    ['shop.test\tTRUE\t/\tTRUE\tsoon\tsid\tSECRET', /line 1 has an expiry/],
    ['[{"name": "sid", "value": SECRET}]', /not valid JSON/],
    [{ sid: 'SECRET' }, /list of cookies/],
    [[{ value: 'SECRET' }], /cookie 1 has no name/],
    [[{ ...sid, value: 'SECRET\r\nX: 1' }], /value of "sid" holds/],
    [[{ ...sid, name: 'sid=SECRET' }], /name or path/],
    [[{ ...sid, value: 'SECRET', expires: 1 }], /have expired/],
    [[{ ...sid, value: 'SECRET', domain: 'other.test' }], /they are for other\.test/],
    [range(181, (at) => ({ name: `n${at}`, value: 'SECRET' })), /180 cookies/],
  ])('is refused without showing a value: %#', (content, cause) => {
    expect(() => jarOf('shop.test', content)).toThrow(cause);
    expect(() => jarOf('shop.test', content)).not.toThrow(/SECRET/);
  });
});

describe('a login', () => {
  it('is for a domain, however that is written', () => {
    const written = ['Example.COM', 'https://www.example.com:8443/a?b', '.example.com', 'example.com.'];
    expect(new Set(written.map(parseDomain))).toEqual(new Set(['example.com']));
    expect(['localhost:3000', '[::1]', 'bücher.test', 'www.co.uk'].map(parseDomain)).toEqual([
      'localhost',
      '[::1]',
      'xn--bcher-kva.test',
      'www.co.uk',
    ]);
    for (const suffix of ['com', 'co.uk', 'github.io']) expect(() => parseDomain(suffix)).toThrow(/public suffix/);
    for (const text of ['', 'a b', 'a..b', 'me@a.test', '*'])
      expect(() => parseDomain(text)).toThrow(/must be a domain/);
  });

  it('sends each cookie only where a browser would', () => {
    const cookie = (name, domain, more) => ({ name, value: '1', domain, ...more });
    const jar = jarOf('app.example.co.uk', [
      cookie('own', 'app.example.co.uk'),
      cookie('parent', '.example.co.uk'),
      cookie('secure', 'app.example.co.uk', { secure: true }),
      cookie('deep', 'app.example.co.uk', { path: '/admin' }),
      cookie('old', 'app.example.co.uk', { expires: 1000 }),
      cookie('apex', 'example.co.uk'),
      cookie('suffix', '.co.uk'),
      cookie('sibling', 'blog.example.co.uk'),
      cookie('alike', 'myapp.example.co.uk'),
    ]);
    expect(jar.saved).toHaveLength(4);
    expect(jar.headerFor('https://app.example.co.uk/admin/x')).toBe('deep=1; own=1; parent=1; secure=1');
    expect(jar.headerFor('http://app.example.co.uk/administer')).toBe('own=1; parent=1');
    expect(jar.headerFor('https://x.app.example.co.uk/')).toBe('parent=1');
    expect(jar.headerFor('https://other.co.uk/')).toBe('');
  });

  it.each(['127.0.0.1', 'localhost', '[::1]'])('works at %s, and takes the cookie that replaces it', (host) => {
    const jar = jarOf(host, `${host}\tTRUE\t/\tFALSE\t0\tsid\té`);
    const url = `http://${host}:3000/`;
    expect(jar.headerFor(url)).toBe('sid=\xc3\xa9');
    jar.accept(url, { 'set-cookie': ['sid=2; Path=/', ...range(150, (at) => `n${at}=1`)] });
    expect(jar.headerFor(url)).toMatch(/^sid=2; n50=1/);
    expect(jar.takeChanges().filter(({ isLogin }) => isLogin)).toHaveLength(1);
  });

  it('knows a log-out link from a page about one', () => {
    const out =
      '/logout /users/sign_out /Account/LogOff /wp-login.php?action=logout&_wpnonce=1 /?logout /logout.php /index.php?route=account/logout /déconnexion /session/destroy /api/auth/signout';
    const others =
      '/ /help/how-to-log-out /blog-outline /search?q=logout /catalogoff /img/logout.svg /design-office /login?next=/logout';
    const judge = (paths) => paths.split(' ').filter((path) => logsOut(new URL(path, 'https://logout.test').href));
    expect(judge(out).join(' ')).toBe(out);
    expect(judge(others)).toEqual([]);
  });
});
