import { describe, expect, it } from 'vitest';
import { extractPage } from '../../shared/extract/page.ts';

const URL = 'https://shop.test/teas/green';
const latin1 = (text) => Buffer.from(text, 'latin1');

function read(body, headers = {}) {
  const { facts, links } = extractPage(
    URL,
    { 'content-type': 'text/html; charset=utf-8', ...headers },
    Buffer.from(body),
  );
  return { ...Object.assign({}, ...facts), links, targets: links.map(({ target }) => target) };
}

describe('encodings', () => {
  it.each([
    ['a byte-order mark beats the header', 'text/html; charset=koi8-r', '\ufeff<title>Привет</title>', 'Привет'],
    ['UTF-16', 'text/html', Buffer.from('\ufeff<title>日本</title>', 'utf16le'), '日本'],
    ['the header beats the meta', 'text/html; charset=utf-8', '<meta charset=koi8-r><title>é</title>', 'é'],
    ['an unknown label is passed over', 'text/html; charset=utf-9', '<meta charset=utf-8><title>é</title>', 'é'],
    ['Latin-1 means windows-1252', 'text/html; charset=iso-8859-1', latin1('<title>\x80</title>'), '€'],
    ['a late meta', 'text/html', latin1(`<!--${' '.repeat(5000)}--><meta charset=sjis><title>\x93\xfa</title>`), '日'],
    ['a meta in a comment', 'text/html', latin1('<!-- <meta charset=utf-8> --><title>\xe9</title>'), 'é'],
    ['a long meta', 'text/html', `<meta charset=${' '.repeat(2000)}"utf-8"><title>é</title>`, 'é'],
    ['XHTML is UTF-8 unless it says otherwise', 'application/xhtml+xml', '<html><title>é</title></html>', 'é'],
  ])('%s', (_, type, body, title) => {
    expect(read(body, { 'content-type': type }).title).toBe(title);
  });

  it("sends a query in the page's encoding, and a path in UTF-8", () => {
    const { targets } = read(latin1('<a href="/\xe9?q=\xe9">x</a>'), {
      'content-type': 'text/html; charset=windows-1252',
    });
    expect(targets).toEqual(['https://shop.test/%C3%A9?q=%E9']);
  });
});

describe('links', () => {
  it('resolves against the first base, even one that comes later', () => {
    expect(read('<a href="a">x</a><base href="/one/"><base href="/two/">').targets).toEqual([
      'https://shop.test/one/a',
    ]);
  });

  it('drops fragments and credentials, and passes over what is not a web address', () => {
    const page = read(
      '<a href="//u:p@shop.test/a#b"></a><a href="#top"></a><a href="mailto:a@b.test"></a><a href="http://[x"></a>',
    );
    expect(page.targets).toEqual(['https://shop.test/a']);
    expect(page.invalid_links).toEqual(['http://[x']);
  });

  it('names a link by its text, else by the alt of its image', () => {
    const { links } = read('<a href=/a>\n Green <b>tea</b></a><a href=/b><img alt="Pot"></a>');
    expect(links.map(({ anchor }) => anchor)).toEqual(['Green tea', 'Pot']);
  });

  it('types what a page embeds', () => {
    const { links } =
      read(`<link rel=stylesheet href=/s.css><script src=/s.js></script><script type=text/template src=/t></script>
      <iframe src=/f></iframe><img src=/i.png srcset="/w_1,h_2.png 1x, /j.png 2x">`);
    expect(links.map(({ type, target }) => `${type} ${target.slice(17)}`)).toEqual([
      ...['style /s.css', 'script /s.js', 'frame /f'],
      ...['image /i.png', 'image /w_1,h_2.png', 'image /j.png'],
    ]);
  });

  it.each(['nofollow', 'external UGC', 'sponsored'])('does not follow rel="%s"', (rel) => {
    expect(read(`<a rel="${rel}" href=/a></a><a rel=noopener href=/b></a>`).links.map(({ follow }) => follow)).toEqual([
      false,
      true,
    ]);
  });

  it.each(['0;url=/next', "5; URL = '/next' ", '0,/next'])('reads the refresh "%s"', (content) => {
    expect(read(`<meta http-equiv=Refresh content="${content}">`).meta_refresh_url).toBe('https://shop.test/next');
  });
});

describe('declarations', () => {
  it.each([
    ['<meta name=ROBOTS content="NoIndex, follow">', {}, false, true],
    ['<meta name=googlebot content=none>', {}, false, false],
    ['<meta name=otherbot content=noindex>', {}, true, true],
    ['<meta name=robots content="max-image-preview: none">', {}, true, true],
    ['', { 'x-robots-tag': ['otherbot: noindex', 'nofollow'] }, true, false],
    ['', { 'x-robots-tag': 'unavailable_after: 25 Jun 2030 15:00:00 PST, noindex' }, false, true],
  ])('%s %j', (body, headers, index, follow) => {
    expect(read(body, headers)).toMatchObject({ meta_robots_index: index, meta_robots_follow: follow });
  });

  it('tells a canonical in the head from one that a stray element pushed into the body', () => {
    expect(read('<head><link rel=canonical href=/a><div></div><link rel=canonical href=/b></head>')).toMatchObject({
      canonicals: ['https://shop.test/a'],
      canonicals_outside_head: ['https://shop.test/b'],
    });
  });

  it('reads the Link header of a file that is not HTML', () => {
    const link = '</a,b>; title="x, y"; rel=canonical, </de>; rel="alternate"; hreflang="de"';
    const page = read('%PDF <a href=/x>', { 'content-type': 'application/pdf', link });
    expect(page).toMatchObject({ canonicals: ['https://shop.test/a,b'], hreflang_langs: ['de'] });
    expect(page.title).toBeUndefined();
  });

  it('reads social tags and every kind of structured data', () => {
    const page = read(`<meta property=og:title content=Tea><meta name=twitter:card content=summary>
      <script type=application/ld+json>{"@graph":[{"@type":"Product"},{"@type":["schema:Offer"]}]}</script>
      <script type=application/ld+json>{broken</script><p itemscope itemtype="https://schema.org/Recipe">`);
    expect(page).toMatchObject({
      og_tags: { 'og:title': 'Tea' },
      twitter_tags: { 'twitter:card': 'summary' },
      semantic_item_count: 3,
      semantic_types: ['Product', 'Offer', 'Recipe'],
    });
    expect(page.structured_data.map(({ valid }) => valid)).toEqual([true, true, false, true]);
  });
});

describe('text', () => {
  it.each([
    ['<p>one</p><p>t<b>wo</b><br>three — 4', 4],
    [
      '<title>no</title><script>no</script><p hidden>no</p><p style="display: none">no</p><template>no</template>yes',
      1,
    ],
    ['<table><td>one<td>two</table>', 2],
    ['<p>今日は天気が良い', 5],
  ])('counts the words of %s', (body, words) => {
    expect(read(body).word_count).toBe(words);
  });

  it('hashes what is shown, not how it is marked up', () => {
    const hash = (body) => read(body).content_hash;
    expect(hash('<p>green  tea</p>')).toBe(hash('<div class=x>green\n<i>tea</i></div>'));
    expect(hash('<p>green tea</p>')).not.toBe(hash('<p>tea green</p>'));
  });

  it('reads a page that nests 100,000 deep', () => {
    expect(read(`${'<div><b>'.repeat(50_000)}<a href=/deep>x</a>`).targets).toEqual(['https://shop.test/deep']);
  });
});

it('knows where a hyperlink stands', () => {
  const { links } =
    read(`<header><a href=1>x</a></header><div role=navigation><a href=2>x</a></div><aside><a href=3>x</a></aside>
    <article><footer><a href=4>x</a></footer></article><footer><nav><map><area href=5></map></nav></footer><a href=6>x</a>
    <main><footer><a href=7>x</a></footer></main>`);
  expect(links.map(({ placement }) => placement)).toEqual([
    'navigation',
    'navigation',
    'body',
    'body',
    'footer',
    'body',
    'footer',
  ]);
});

it('finds trackers in scripts that run, and not in text about them', () => {
  const loader = `j.src='https://www.googletagmanager.com/gtm.js?id='+i})(window,document,'script','dataLayer','GTM-AB12CD')`;
  expect(read(`<script>${loader}</script><script src=//static.hotjar.com/c/h.js></script>`)).toMatchObject({
    trackers: ['google_tag_manager', 'hotjar'],
    tracking_ids: ['GTM-AB12CD'],
  });
  expect(read(`<pre>${loader}</pre><script type=text/template>${loader}</script>`).trackers).toBeUndefined();
});
