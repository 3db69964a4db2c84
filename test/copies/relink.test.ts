import { expect, it } from 'vitest';
import { withAssets } from '../../shared/copies/assets.ts';
import { relinkBody } from '../../shared/copies/relink/body.ts';
import { scopeOf } from '../../shared/url/scope.ts';

const ORIGIN = 'https://shop.test';
const META = '<meta charset="utf-8">';

/** Each address on the site becomes its role and its path, unless that has `lost` in it. */
function relinked(syntax, text, { headers = {}, ...options } = {}) {
  const locate = ({ url, fragment, role }) =>
    url.startsWith(ORIGIN) && !url.includes('lost') ? `${role}:${url.slice(ORIGIN.length)}${fragment}` : undefined;
  return relinkBody({ url: `${ORIGIN}/d/p`, syntax, headers, bytes: Buffer.from(text) }, locate, options).toString();
}

it.each([
  ['a{b:url(x.png)}', 'a{b:url(image:/d/x.png)}'],
  [`a{b:URL( '../x y.png#f' )}`, `a{b:URL( 'image:/x%20y.png#f' )}`],
  ['a{b:url(x\\(1\\).png)}', 'a{b:url(image:/d/x\\0000281\\000029.png)}'],
  ['a{b:url(\\61 .png)}', 'a{b:url(image:/d/a.png)}'],
  ['@import"a.css" supports(b:"c");@import url(/b);', '@import"style:/d/a.css" supports(b:"c");@import url(style:/b);'],
  [
    '@font-face{a:"F";src:url(f#x) format("eot")}a{b:url(i)}',
    '@font-face{a:"F";src:url(font:/d/f#x) format("eot")}a{b:url(image:/d/i)}',
  ],
  [
    'a{b:image-set("a" 1x type("image/png"),url(b) 2x)}',
    'a{b:image-set("image:/d/a" 1x type("image/png"),url(image:/d/b) 2x)}',
  ],
  ['a{b:url(lost.png)}', `a{b:url(${ORIGIN}/d/lost.png)}`],
  [`/* url(a) */a\\"{content:"url(b)";c:url(#d) url() url("data:,')") myurl(e)}@namespace url(http://a.test);`],
])('relinks the CSS %s', (css, expected = css) => {
  expect(relinked('css', css)).toBe(expected);
});

it.each([
  ['<A HREF=x#y class=a>é</A>', '<A href="link:/d/x#y" class=a>é</A>'],
  [`<a href='?a=1&amp;b=2' href=z>`, '<a href="link:/d/p?a=1&amp;b=2" href=z>'],
  ['<a href id=a><a href= >', '<a href="link:/d/p" id=a><a href="link:/d/p">'],
  ['<a href=x><base href=/b/ target=_top><a href=#y>', '<a href="link:/b/x"><base  target=_top><a href="link:/b/#y">'],
  ['<img srcset="a,b.png 1x,lost 2x">', `<img srcset="image:/d/a,b.png 1x,${ORIGIN}/d/lost 2x">`],
  ['<img data-src=a />', '<img data-src="image:/d/a"  src="image:/d/a"/>'],
  ['<img src=a data-src=lost>', `<img src="image:/d/a" data-src="${ORIGIN}/d/lost">`],
  [
    '<audio><source src=a></audio><video poster=p><track src=t>',
    '<audio><source src="audio:/d/a"></audio><video poster="image:/d/p"><track src="video:/d/t">',
  ],
  ['<link rel=preload as=font crossorigin href=f integrity="x">', '<link rel=preload as=font  href="font:/d/f" >'],
  ['<p style="a:url(&quot;b&quot;)">', '<p style="a:url(&quot;image:/d/b&quot;)">'],
  [`<meta http-equiv=Refresh content="3;URL='x'">`, '<meta http-equiv=Refresh content="3; url=link:/d/x">'],
  ['<meta http-equiv=Content-Security-Policy content="a"><meta charset=latin1>', ''],
  ['<noscript><img src=a></noscript>', '<noscript><img src="image:/d/a"></noscript>'],
  ['<svg><style/><use xlink:href="s#i"/></svg>', '<svg><style/><use xlink:href="sprite:/d/s#i"/></svg>'],
  ['<iframe srcdoc="<img src=a>">', '<iframe srcdoc="&lt;img src=&quot;image:/d/a&quot;&gt;">'],
  [
    '<script type=module>import a from"./a";import("/b");import"c"</script>',
    '<script type=module>import a from"script:/d/a";import("script:/b");import"c"</script>',
  ],
  [
    '<script type=importmap>{"imports":{"c":"/c"}}</script>',
    '<script type=importmap>{"imports":{"c":"script:/c"}}</script>',
  ],
  ['<a href=#a><a href=mailto:a@b.test><a href="{{a}}"><img src=""><!--<img src=a>--><textarea><img src=a></textarea>'],
  ['<script>"<img src=a>"; import(a)</script><div data-src=a><x-box background=red>'],
])('relinks the HTML %s', (html, expected = html) => {
  expect(relinked('html', html)).toBe(META + expected);
});

it('writes UTF-8, says so after the doctype, and asks in the encoding of the page', () => {
  const page = Buffer.from('<!doctype html>\n<html><head><meta charset=koi8-r><a href=?\xc1>\xc1', 'latin1');
  expect(relinked('html', page)).toBe(`<!doctype html>\n<html><head>${META}<a href="link:/d/p?%C1">а`);
  expect(relinked('html', Buffer.from('\ufeff<p>é', 'utf16le'))).toBe(`${META}<p>é`);
  expect(relinked('css', Buffer.from('@charset "latin1";\xe9', 'latin1'))).toBe('@charset "UTF-8";é');
  expect(relinked('svg', Buffer.from('<?xml version="1.0" encoding="latin1"?><svg>\xe9</svg>', 'latin1'))).toBe(
    '<?xml version="1.0" encoding="UTF-8"?><svg>é</svg>',
  );
});

it('relinks the style sheet of an XML file', () => {
  expect(relinked('svg', `<?xml-stylesheet type="text/css" href='/s?a&amp;b'?><svg/>`)).toBe(
    '<?xml-stylesheet type="text/css" href="style:/s?a&amp;b"?><svg/>',
  );
});

it('has a crawl fetch the documents that a page embeds, and not those that it loads ahead', () => {
  const body = Buffer.from(
    '<embed src=a.pdf><object data=b></object><link rel=manifest href=c><link rel=prefetch href=d>',
  );
  const row = { kind: 'page', url: `${ORIGIN}/`, content_type: 'text/html' };
  const visit = { row, body, facts: [{ encoding: 'utf-8' }] };
  const { found } = withAssets(visit, {}, scopeOf([row.url]), { keep_assets: ['image'] });
  expect(found.resources).toEqual(['a.pdf', 'b', 'c'].map((name) => row.url + name));
});

it('keeps a Refresh header, and can drop the scripts that run', () => {
  const html = '<script src=a></script><script type=application/ld+json>1</script>';
  expect(relinked('html', html, { headers: { refresh: '0;url=/x' }, dropsScripts: true })).toBe(
    `${META}<meta http-equiv="refresh" content="0; url=link:/x"><script type=application/ld+json>1</script>`,
  );
});

it('has a crawl fetch only the kinds that it keeps, on its site', () => {
  const body = Buffer.from('@import "a"; b{c:url(d.png), url(e.woff), url(//other.test/f.woff)}');
  const visit = { row: { kind: 'resource', url: `${ORIGIN}/s`, content_type: 'text/css' }, body };
  const { found } = withAssets(visit, {}, scopeOf([`${ORIGIN}/`]), { keep_assets: ['style', 'font'] });
  expect(found).toEqual({ next: [`${ORIGIN}/a`, `${ORIGIN}/e.woff`] });
});
