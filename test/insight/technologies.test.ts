import { describe, expect, it } from 'vitest';
import { detectTechnologies } from '../../shared/insight/technologies/detect.ts';
import { SIGNATURES } from '../../shared/insight/technologies/signatures.ts';
import { CASES } from './signature-cases.ts';

const url = 'https://a.test/';
const PLACES = {
  header: (line) => ({ headers: Object.fromEntries([line.split(/: (.*)/)]) }),
  cookie: (name) => ({ headers: { 'set-cookie': [`${name}=secret; Path=/`] } }),
  generator: (text) => ({ body: `<meta name=Generator content="${text}">` }),
  script: (src) => ({ body: `<script src="${src}"></script>` }),
  style: (href) => ({ body: `<link rel=stylesheet href="${href}">` }),
  frame: (src) => ({ body: `<iframe src="${src}"></iframe>` }),
  attribute: (written) => ({ body: `<div ${written}></div>` }),
  inline: (code) => ({ body: `<script>${code}</script>` }),
  js: (body) => ({ headers: { 'content-type': 'text/javascript' }, body }),
  css: (body) => ({ headers: { 'content-type': 'text/css' }, body }),
};

function responseOf(written) {
  const [place, text] = written.split(' => ')[0].split(/ (.*)/s);
  return { url, ...PLACES[place](text) };
}

const namesIn = (response) => detectTechnologies({ url, ...response }).map(({ name }) => name);

describe('signatures', () => {
  it('each have a case, and imply only what is known', () => {
    const names = SIGNATURES.map(({ name }) => name);
    expect(Object.keys(CASES)).toEqual(names);
    expect(names).toEqual(expect.arrayContaining(SIGNATURES.flatMap(({ implies = [] }) => implies)));
  });

  it.each(Object.entries(CASES))('find %s', (name, cases) => {
    for (const written of cases) {
      const found = detectTechnologies(responseOf(written)).find((one) => one.name === name);
      expect(found?.version, written).toBe(written.split(' => ')[1] ?? null);
      expect(found.signals[0].kind, written).not.toBe('implied');
    }
  });

  it('repeat nothing without a bound', () => {
    const patterns = SIGNATURES.flatMap(Object.values).filter((value) => value instanceof RegExp);
    const unbounded = patterns.filter(({ source }) => /[*+]|,\}/.test(source.replace(/\\./g, '')));
    expect(unbounded).toEqual([]);
  });
});

describe('what does not count', () => {
  const pages = Object.values(CASES)
    .flat()
    .map(responseOf)
    .flatMap(({ headers, body }) => (headers ? [] : body))
    .join('\n');
  const escaped = pages.replaceAll('<', '&lt;').replaceAll('"', '&quot;');
  const addresses = [...pages.matchAll(/(?:src|href)="(.*?)"/g)].map(([, address]) => address);

  it.each(
    Object.entries({
      prose: `<title>WordPress 6.4 or React?</title><h2 id=react class=jquery>${Object.keys(CASES)}</h2><p>${escaped}`,
      'a listing': `<pre>${pages}</pre><code>${pages}</code><textarea>${pages}</textarea>`,
      'a comment': `<!-- ${pages} -->`,
      'a template': `<template>${pages}</template>`,
      'links and images': addresses.map((address) => `<a href="${address}"><img src="${address}"></a>`).join(''),
      'a description': `<meta name=description content="WordPress 6.4"><p title="${escaped}">`,
      data: `<script type=application/json>${JSON.stringify(addresses)}</script>`,
      'a string of prose': `<script>show(${JSON.stringify(pages).replaceAll('<', '\\u003c')})</script>`,
      'code that is commented out': `<script>run() // fbq('init', 1)\n/* gtag('config', 'G-A') */</script>`,
    }),
  )('%s', (_, body) => expect(namesIn({ body })).toEqual([]));

  it.each([
    'script /js/not-jquery.js',
    'script /js/reactions.js',
    'script /js/bootstrap.js',
    'script /js/chart.js',
    'script /blog/react/demo.js',
    'script /vue-tips/app.js',
    'script /go.js?to=https://js.stripe.com/v3/&from=/wp-content/',
    'script https://js.stripe.com.a.test/v3/',
    'script https://a.test/js.stripe.com/v3/',
    'generator Hugo Boss Site Builder',
    'generator Not WordPress',
    'header content-security-policy: script-src js.stripe.com cdn.shopify.com',
    'header x-note: server: nginx',
    'attribute class=svelte-review',
    'inline // jQuery v3.6.0 was removed',
    'js /*! jQuery-free slider v1.2.0, unlike Bootstrap v5 */',
    'css /* @import "https://fonts.googleapis.com/css"; */',
  ])('%s', (written) => expect(namesIn(responseOf(written))).toEqual([]));

  it.each([
    ['header server: Apache-Coyote/1.1', 'Apache'],
    ['script https://www.googletagmanager.com/gtag/js?id=G-A', 'Google Tag Manager'],
    ['script https://www.googletagmanager.com/gtag/js?id=AW-1', 'Google Analytics'],
    ['script https://cdnjs.cloudflare.com/a.js', 'Cloudflare'],
    ['style https://cdn.jsdelivr.net/npm/bootstrap-icons@1.11.3/font/a.css', 'Bootstrap'],
    ['script /preact.min.js', 'React'],
  ])('%s is not %s', (written, name) => expect(namesIn(responseOf(written))).not.toContain(name));
});

it('follows implications, and is the less sure the further they go', () => {
  const found = detectTechnologies(responseOf('generator WooCommerce 8.5.1'));

  expect(found.map(({ name, confidence, signals }) => [name, confidence, signals])).toEqual([
    ['WordPress', 0.9, [{ kind: 'implied', evidence: 'WooCommerce', url }]],
    ['WooCommerce', 1, [{ kind: 'meta', evidence: 'WooCommerce 8.5.1', url }]],
    ['PHP', 0.81, [{ kind: 'implied', evidence: 'WordPress', url }]],
  ]);
});

it('is surer of signals of two kinds, and takes the fullest version', () => {
  const body = '<script src="/vue@3/vue.js"></script>';
  const renderedHtml = '<script>/*! Vue.js v3.4.5 */</script>';

  expect(detectTechnologies({ url, body })).toMatchObject([{ version: '3', confidence: 0.9 }]);
  expect(detectTechnologies({ url, body, renderedHtml })).toMatchObject([{ version: '3.4.5', confidence: 0.99 }]);
});

it("never gives a cookie's value", () => {
  expect(detectTechnologies(responseOf('cookie PHPSESSID'))[0].signals).toEqual([
    { kind: 'cookie', evidence: 'PHPSESSID', url },
  ]);
});
