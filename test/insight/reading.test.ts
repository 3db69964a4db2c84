import { describe, expect, it } from 'vitest';
import { Source } from '../../shared/extract/source.ts';
import { countKeywords } from '../../shared/insight/keywords/count.ts';
import { fitting } from '../../shared/insight/reading.ts';
import { readTables } from '../../shared/insight/structured/tables.ts';

describe('tables', () => {
  const tablesIn = (html) => readTables(new Source(Buffer.from(html)));

  it('put each cell in its places, and the foot last', () => {
    const html = `<table><caption>Tides &amp; <b>times</b></caption><tfoot><tr><td colspan=3>End</tfoot>
      <thead><tr><th rowspan=2>Day<th colspan=2>Water<tr><th>High<th>Low</thead>
      <tr><th>Mon<td rowspan=0>1<br>m<td><i hidden>key</i>2<script>no()</script><tr><td>Tue<td>3<tr><td>Wed</table>`;

    expect(tablesIn(html)).toEqual([
      {
        caption: 'Tides & times',
        headers: ['Day', 'Water / High', 'Water / Low'],
        rows: [
          ['Mon', '1 m', '2'],
          ['Tue', '1 m', '3'],
          ['Wed', '1 m', ''],
          ['End', 'End', 'End'],
        ],
        spans: [
          { part: 'head', row: 0, column: 0, rowspan: 2, colspan: 1 },
          { part: 'head', row: 0, column: 1, rowspan: 1, colspan: 2 },
          { part: 'body', row: 0, column: 1, rowspan: 3, colspan: 1 },
          { part: 'body', row: 3, column: 0, rowspan: 1, colspan: 3 },
        ],
        truncated: false,
      },
    ]);
  });

  it.each([
    ['<tr><td><th>A<tr><th>B<td>1', ['', 'A'], [['B', '1']]],
    [
      '<tr><th>A<td>1<tr><th>B<td>2',
      [],
      [
        ['A', '1'],
        ['B', '2'],
      ],
    ],
    ['<td>1<td colspan=0>2', [], [['1', '2']]],
  ])('find the head of %s', (html, headers, rows) =>
    expect(tablesIn(`<table>${html}`)).toMatchObject([{ headers, rows }]),
  );

  it('are listed apart when nested, and not at all for layout', () => {
    const html = `<table role=presentation><td><table><td>a<table><td>b</table>c<td>d</table></table>
      <table><td></table><template><table><td>e</table></template><pre>&lt;table></pre>`;
    expect(tablesIn(html).map(({ rows }) => rows)).toEqual([[['a c', 'd']], [['b']]]);
  });

  it('say when they are cut', () => {
    const [wide, long] = tablesIn(`<table><td colspan=1000>a<td>b</table><table>${'<tr><td>a'.repeat(2001)}`);
    expect([wide.rows[0].length, wide.truncated, long.rows.length, long.truncated]).toEqual([100, true, 2000, true]);
  });
});

describe('keywords', () => {
  const siteOf = (language, ...pages) =>
    pages.map((texts, at) => ({
      url: `https://a.test/${at}`,
      title: '',
      language,
      blocks: texts.map((text) => ({ kind: 'text', text })),
    }));
  const counts = (list) => list.map(({ keyword, count }) => `${keyword} ${count}`);

  it('are counted on three pages, without stop words or what each page repeats', async () => {
    const notice = 'Subscribe to the newsletter, a newsletter for all';
    const site = siteOf(
      'en',
      [notice, 'Sea kayaks are for the sea. A sea kayak has a paddle, and the paddle is long.'],
      [notice, 'The kayak and its paddle.'],
      [notice, 'An oolong in a teapot. The teapot is for oolong.'],
    );

    const { keywords, phrases, groups, words } = await countKeywords(site);

    expect(counts(keywords)).toEqual(['sea 3', 'kayak 3', 'paddle 3', 'oolong 2', 'teapot 2', 'long 1']);
    expect(words).toBe(32);
    expect(keywords[1]).toMatchObject({
      density: 9.375,
      pages: 2,
      forms: ['kayak', 'kayaks'],
      url: 'https://a.test/0',
    });
    expect(counts(phrases)).toEqual(['sea kayaks 2']);
    expect(groups).toEqual([
      { keywords: ['sea', 'kayak', 'paddle'], strength: 0.89, pages: 1 },
      { keywords: ['oolong', 'teapot'], strength: 1, pages: 1 },
    ]);
  });

  it.each([
    ['fr', "Le fromage et les fromages de l'été sont dans la cave.", 'fromage 2'],
    ['de', 'Das Fahrrad und die Klingel, mit dem Fahrrad und der Pumpe.', 'fahrrad 2'],
    ['ru', 'Это книга, и в книге есть карта.', 'книга 2'],
    ['ja', '温泉は静かです。温泉と旅館があります。', '温泉 2'],
    ['zh', '我们的咖啡很好。咖啡是我们的生活。', '咖啡 2'],
  ])('are counted in %s', async (language, text, first) => {
    expect(counts((await countKeywords(siteOf(language, [text]))).keywords)[0]).toBe(first);
  });

  it('are what the pages repeat, if they have nothing else', async () => {
    const { keywords } = await countKeywords(siteOf('en', ['Kayak 1'], ['Kayak 2'], ['Kayak 3']));
    expect(counts(keywords)).toEqual(['kayak 3']);
  });

  it('are none without pages', async () => {
    expect(await countKeywords([])).toEqual({ keywords: [], phrases: [], groups: [], words: 0, languages: [] });
  });
});

it('fits as many items as there is room for, and always one', () => {
  expect([10, 9, 0].map((room) => fitting([4, 6, 1], room, Number))).toEqual([[4, 6], [4], [4]]);
});
