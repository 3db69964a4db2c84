import { readFileSync } from 'node:fs';
import avifEncoder from '@jsquash/avif/codec/enc/avif_enc.js';
import { defaultOptions as avifOptions } from '@jsquash/avif/meta.js';
import jpegEncoder from '@jsquash/jpeg/codec/enc/mozjpeg_enc.js';
import { defaultOptions as jpegOptions } from '@jsquash/jpeg/meta.js';
import * as fc from 'fast-check';
import { GifWriter } from 'omggif';
import { describe, expect, it } from 'vitest';
import { listing, REPLY_LENGTH } from '../../functions/api/mcp/budget.ts';
import { pathOfCodec } from '../../shared/extras/codec-files.ts';
import { DECODERS, encodeWebp } from '../../shared/extras/codecs.ts';
import { markdownOf } from '../../shared/extras/markdown.ts';
import { MAX_MATCHES, regexMatches, xpathMatches } from '../../shared/extras/matches.ts';
import { thumbnailOf } from '../../shared/extras/thumbnail.ts';
import { range } from '../support/site.ts';
import { halves, png } from './pictures.ts';

describe('a thumbnail', () => {
  const { data, width, height } = halves(640, 40);
  const encoded = async (factory, file, options) =>
    Buffer.from((await factory({ wasmBinary: readFileSync(pathOfCodec(file)) })).encode(data, width, height, options));
  const FORMATS = {
    PNG: () => png(width, height),
    JPEG: () => encoded(jpegEncoder, '@jsquash/jpeg/codec/enc/mozjpeg_enc.wasm', jpegOptions),
    AVIF: () => encoded(avifEncoder, '@jsquash/avif/codec/enc/avif_enc.wasm', { ...avifOptions, speed: 10 }),
    WebP: () => encodeWebp({ data, width, height }),
    GIF() {
      const bytes = Buffer.alloc(100_000);
      const gif = new GifWriter(bytes, width, height, { palette: [0xff0000, 0x0000ff] });
      gif.addFrame(
        0,
        0,
        width,
        height,
        range(width * height, (at) => Number(at % width >= width / 2)),
      );
      return bytes.subarray(0, gif.end());
    },
  };

  it.each(Object.keys(FORMATS))('of %s keeps its shape and colours, also after a damaged one', async (format) => {
    const bytes = await FORMATS[format]();
    await expect(thumbnailOf(bytes.subarray(0, format === 'GIF' ? 20 : 45))).rejects.toThrow('it is damaged');

    const small = (await DECODERS.webp())(await thumbnailOf(bytes));
    const colourAt = (x) => [...small.data.subarray(x * 4, x * 4 + 4)].map((value) => Math.round(value / 255));
    expect([small.width, small.height, colourAt(100), colourAt(400)]).toEqual([512, 32, [1, 0, 0, 1], [0, 0, 1, 1]]);
  });

  it('is refused for a huge picture by its header, and for a format that cannot be drawn', async () => {
    await expect(thumbnailOf(png(30_000, 30_000, 1))).rejects.toThrow('over 25 megapixels');
    await expect(thumbnailOf(Buffer.from('<svg width="9" height="9"></svg>'))).rejects.toThrow('SVG images are not');
  });
});

describe('Markdown', () => {
  it('has what a page shows, and nothing else', () => {
    const html = `<!doctype html><title>Tab</title><style>p{}</style><h1>Boots</h1><script>track()</script>
      <p>For <b>cold</b> days: <a href="/care">care</a> <img src="data:image/png;base64,AAAA" alt="Logo"></p>
      <svg><title>Icon</title></svg><pre><code>a &lt; b</code></pre>`;
    expect(markdownOf(html)).toBe('# Boots\n\nFor **cold** days: [care](/care) Logo\n\n```\na < b\n```');
  });

  it.each([
    ['<pre class=language-py><span></span><code>a_b<br>  ```\n</code></pre>', '````py\na_b\n  ```\n````'],
    ['<pre>*a*</pre>', '```\n*a*\n```'],
    ['<a href="/a (1)"><h2>Boots</h2><p>Warm</p></a>', '## [Boots](/a%20\\(1\\))\n\nWarm'],
    ['<img alt=[a] srcset="/a 1x, /b 2x"><picture><source srcset=/c><img></picture>', '![\\[a\\]](/a)![](/c)'],
    ['<details><summary>Why?</summary>So.</details>', 'Why?\n\nSo.'],
    ['<del>9</del> 10<sup>2</sup>', '~~9~~ 10<sup>2</sup>'],
    ['<video><source src=/v.mp4>Cannot play</video>', '[video](/v.mp4)'],
    [
      '<table><tr><th colspan=2>A<th>B<tr><td rowspan=2>a<td>b<td>c<tr><td>d<td>e</table>',
      '| A |  | B |\n| --- | --- | --- |\n| a | b | c |\n|  | d | e |',
    ],
  ])('keeps the sense of %s', (html, markdown) => {
    expect(markdownOf(html)).toBe(markdown);
  });

  it('keeps a table of data, and unwraps one that lays a page out', () => {
    const sizes = '<table><caption>Sizes</caption><tr><th>EU<th>UK<tr><td><p>42</p><td>8|9<td><i>wide</i></table>';
    expect(markdownOf(`<table><tr><td><h2>Shop</h2>${sizes}</table>`)).toBe(
      '## Shop\n\nSizes\n\n| EU | UK |  |\n| --- | --- | --- |\n| 42 | 8\\|9 | _wide_ |',
    );
  });
});

describe('an expression', () => {
  it('gives its first matches, and says that there are more', () => {
    const html = '<i>x</i>'.repeat(MAX_MATCHES + 1);
    for (const found of [xpathMatches(['//i'], html), regexMatches(['x*'], { headers: '', content: html })])
      expect([found.matches.length, found.hasMore]).toEqual([MAX_MATCHES, true]);
  });

  it('that would stall a backtracking engine is answered', () => {
    expect(regexMatches(['(a+)+$'], { headers: '', content: `${'a'.repeat(5000)}!` }).matches).toEqual([]);
  });

  it('is stopped when its time is up', () => {
    const endless = '//*[count(//*[count(//*[count(//*) > 0]) > 0]) > 0]';
    expect(() => xpathMatches([endless], '<p>x</p>'.repeat(1000))).toThrow('it took over 3 s');
  });
});

it('fits any rows into a reply, and says so whenever one is cut or left out', async () => {
  const text = fc
    .tuple(fc.constantFrom('a', '"', '\0', '😀'), fc.nat(60_000))
    .map(([unit, count]) => unit.repeat(count));
  const list = fc
    .tuple(fc.nat(400), fc.nat(300))
    .map(([count, length]) => Array(count).fill({ value: 'x'.repeat(length) }));
  const row = fc.dictionary(fc.constantFrom('a', 'b', 'c'), fc.oneof(text, list, fc.nat()));
  const holds = async (rows) => {
    const json = JSON.stringify(await listing({ total: rows.length }, rows, 0));
    const { results, notes } = JSON.parse(json);
    expect(json.length).toBeLessThanOrEqual(REPLY_LENGTH);
    expect(results.length).toBeGreaterThan(0);
    expect(notes === undefined).toBe(JSON.stringify(results) === JSON.stringify(rows));
  };
  await fc.assert(fc.asyncProperty(fc.array(row, { minLength: 1, maxLength: 30 }), holds), { numRuns: 30 });
});
