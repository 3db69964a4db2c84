import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { assignPaths, escapePath, relativePath } from '../../shared/copies/paths.ts';

const homeUrl = 'https://shop.test/';
const HTML = 'text/html';

function pathsOf(files, layout = {}) {
  const listed = files.map(([path, contentType = HTML]) => ({ url: new URL(path, homeUrl).href, contentType }));
  const paths = assignPaths(listed, { homeUrl, ...layout });
  return listed.map(({ url }) => paths.get(url));
}

it.each([
  ['/', HTML, 'index.html'],
  ['/about', HTML, 'about.html'],
  ['/docs/', HTML, 'docs/index.html'],
  ['/list.php?page=2&q=a/b', HTML, 'list.php_page=2_q=a_b.html'],
  ['/app.css?v=3', 'text/css', 'app_v=3.css'],
  ['/theme', 'text/css; charset=utf-8', 'theme.css'],
  ['/photo.jpg', 'image/webp', 'photo.jpg'],
  ['/source.html', 'text/plain', 'source.html.txt'],
  ['/caf%C3%A9/%E6%97%A5.png', 'image/png', 'café/日.png'],
  ['/..%2F..%2Fetc%5Cpasswd', null, '_._.._etc_passwd'],
  ['/con/NUL.txt', 'text/plain', '_con/_NUL.txt'],
  ['/.git/config', null, '_git/config'],
  ['/.well-known/security.txt', 'text/plain', '.well-known/security.txt'],
  ['/a./b%20//c', HTML, 'a_/b_/_/c.html'],
  ['https://shop.test:8443/', HTML, '_hosts/shop.test_8443/index.html'],
])('names %s', (path, type, expected) => {
  expect(pathsOf([[path, type]])).toEqual([expected]);
});

it('gives a contested name to the URL that has it by right', () => {
  const files = [['/About.html'], ['/about.html'], ['/index.html'], ['/'], ['/a.png', 'image/png'], ['/a.png/b']];
  const [upper, lower, index, root, file, inner] = pathsOf(files);
  expect([lower, root, inner]).toEqual(['about.html', 'index.html', 'a.png/b.html']);
  expect([upper, index, file].join()).toMatch(/^About-\w{8}\.html,index-\w{8}\.html,a-\w{8}\.png$/);
});

it('keeps paths for a static host', () => {
  const paths = pathsOf([['/about'], ['/a.php'], ['/b.htm?v=1'], ['/c?a'], ['/c?b']], { isForHosting: true });
  expect(paths).toEqual(['about/index.html', 'a.php/index.html', 'b.htm', 'c/index_a.html', 'c/index_b.html']);
});

const PIECES = [
  'a A index index.html .html . .. %2e%2E %2F %5C %00 %20 %FF % : * " | con NUL.txt com1 LPT² aux%20.x ~1 PROGRA~1',
  'é e\u0301 É ß ss ẞ ſ s K \u212a σ ς Σ İ i\u0307 ﬁ fi \u200d \u202e 😀 한 \u1112\u1161\u11ab _hosts _ # ?',
  'x'.repeat(130),
  '語'.repeat(70),
].flatMap((line) => line.split(' '));
const segment = fc.array(fc.constantFrom(...PIECES), { maxLength: 2 }).map((pieces) => pieces.join(''));
const file = fc.record({
  url: fc
    .tuple(
      fc.constantFrom(homeUrl, homeUrl, 'http://shop.test/', 'https://shop.test:81/', 'http://[::1]/', 'http://con/'),
      fc.oneof(fc.array(segment, { maxLength: 2 }), fc.array(segment, { maxLength: 40, size: 'max' })),
    )
    .map(([origin, segments]) => new URL(origin + segments.join('/')).href),
  contentType: fc.constantFrom(HTML, HTML, 'text/css', 'image/png', null),
});
const isUnsafe = (name) =>
  /^$|^\.|[. ]$|[<>:"\\|?*\p{C}]|^(con|prn|aux|nul|(com|lpt)[\d¹²³]) *(\.|$)/iu.test(name) ||
  Buffer.byteLength(name.normalize('NFD')) > 255;
const foldersOf = (path) => [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index));

it('makes safe and distinct paths of any URLs, in any order', async () => {
  const files = fc.uniqueArray(file, { selector: ({ url }) => url, minLength: 20, maxLength: 50 });
  const property = fc.property(files, fc.boolean(), (all, isForHosting) => {
    const paths = assignPaths(all, { homeUrl, isForHosting });
    expect(assignPaths(all.toReversed(), { homeUrl, isForHosting })).toEqual(paths);
    const from = paths.get(all[0].url);
    const faulty = all.filter(({ url, contentType }) => {
      const path = paths.get(url);
      const link = new URL(escapePath(relativePath(from, path)), `file:///copy/${escapePath(from)}`);
      return (
        path.split('/').some(isUnsafe) ||
        Buffer.byteLength(path) > 200 ||
        path !== path.normalize() ||
        (contentType === HTML && !path.endsWith('.html')) ||
        decodeURIComponent(link.pathname) !== `/copy/${path}`
      );
    });
    expect(faulty.map(({ url }) => paths.get(url))).toEqual([]);
    const entries = [...paths.values(), ...new Set([...paths.values()].flatMap(foldersOf))];
    for (const fold of ['toUpperCase', 'toLowerCase'])
      expect(new Set(entries.map((path) => path[fold]().normalize('NFD'))).size).toBe(entries.length);
  });
  await fc.assert(property, { seed: 12, numRuns: 60 });
});
