import { beforeAll, describe, expect, it } from 'vitest';
import { readBody } from '../../shared/crawl/bodies.ts';
import { screenshotKey } from '../../shared/crawl/keys.ts';
import { sound } from '../audit/sound.ts';
import { useAuditor } from '../support/crawler.ts';
import { anchors, linking, prose, serveSite, typed } from '../support/site.ts';

const crawler = useAuditor({ renderers: 2 });
const running = (script, parts) => sound({ body: `<div id=place></div><script>${script}</script>`, ...parts });
const adding = (html) => `place.innerHTML = ${JSON.stringify(html)}`;

/** For each rule that needs a browser: pages on which it must fire, and pages on which it must not. */
const CASES = {
  script_redirect: {
    fires: [running('location.replace("/landed")'), running('setTimeout(() => location.href = "/landed", 2000)')],
    quiet: [
      running('location.hash = "a"; history.pushState({}, "", "?b")'),
      sound({ head: '<meta http-equiv=refresh content="1;/landed">' }),
    ],
  },
  title_changed_by_script: { fires: [running('document.title = "New"')], quiet: [running('document.title += " "')] },
  canonical_changed_by_script: {
    fires: [running('document.querySelector("link").href = "/landed"')],
    quiet: [running('document.head.prepend(document.createElement("div"))')],
  },
  robots_changed_by_script: {
    fires: [
      running('document.querySelector("[name=robots]").remove()', { head: '<meta name=robots content=noindex>' }),
    ],
    quiet: [running('', { head: '<meta name=robots content=noindex>' })],
  },
  content_needs_script: {
    fires: [running(`place.attachShadow({mode: "open"}).innerHTML = "${prose(1, 50)}"`, { text: '' })],
    quiet: [running(adding('We use cookies'))],
  },
  links_need_script: {
    fires: [running(`setTimeout(() => ${adding(anchors('/late'))}, 1500)`)],
    quiet: [running(adding(anchors('https://other.test/')))],
  },
  console_errors: {
    fires: [running('null.x'), running('Promise.reject(new Error("no"))'), running('console.error("bad", 1)')],
    quiet: [
      running('console.warn("careful"); alert(1); window.open("/popup")'),
      running('fetch("/item", { method: "PUT" })'),
    ],
  },
  poor_cls: {
    fires: [
      sound({
        head: '<script>fetch("/slower"); new Promise((painted) => new PerformanceObserver(painted).observe({ type: "paint" })).then(() => fetch("/slow")).then(() => document.body.style.paddingTop = "600px")</script>',
        text: prose(2, 2000),
      }),
    ],
    quiet: [sound()],
  },
  poor_lcp: {
    fires: [running(`fetch("/slower").then(() => ${adding(prose(3, 300))})`, { text: '' })],
    quiet: [sound()],
  },
};
const cases = Object.entries(CASES).flatMap(([id, kinds]) =>
  Object.entries(kinds).flatMap(([kind, routes]) => routes.map((route, at) => [`/${id}/${kind}/${at}`, route])),
);

describe('a rendered site', () => {
  let site;
  let result;
  beforeAll(async () => {
    site = await serveSite({
      ...Object.fromEntries(cases),
      '/': linking(
        cases.map(([path]) => path),
        '/app',
        '/latin',
        '/tampering',
      ),
      '/slow': { delayMs: 500 },
      '/slower': { delayMs: 5100 },
      '/app': '<!doctype html><div id=root></div><script src=/app.js></script>',
      '/app.js': typed(
        'text/javascript',
        `fetch('/api', {method: 'POST', body: 'Café'}).then((r) => r.text()).then((text) => root.innerHTML = '<h1>' + text + '</h1><b class=price>7</b>')`,
      ),
      '/api': async ({ request }) => ({ delayMs: 1000, body: Buffer.concat(await request.toArray()) }),
      '/latin': {
        headers: { 'content-type': 'text/html' },
        body: Buffer.from('<meta charset=latin1><title>Café</title>', 'latin1'),
      },
      '/tampering': running('Element.prototype.getHTML = () => "<h1>Forged</h1>"'),
      '*': sound(),
    });
    result = await crawler.crawl(site, {
      js_rendering: true,
      screenshots: true,
      timeout: 60,
      rules: { poor_lcp: 5000 },
      custom_fields: [{ name: 'price', css: '.price', type: 'number' }],
    });
    return () => site[Symbol.dispose]();
  });

  describe.each(Object.keys(CASES))('%s', (id) => {
    const verdicts = (kind) =>
      CASES[id][kind]
        .map((_, at) => `/${id}/${kind}/${at}`)
        .map((path) => result.page(path).rendered && result.rules(path).includes(id));
    it('fires', () => expect(verdicts('fires')).toEqual(CASES[id].fires.map(() => true)));
    it('stays quiet', () => expect(verdicts('quiet')).toEqual(CASES[id].quiet.map(() => false)));
  });

  it("reads what scripts make, asks for a page once, and keeps render time out of the server's", () => {
    const page = result.page('/app');
    expect(page).toMatchObject({ h1: 'Café', custom_price: 7, raw_word_count: 0, word_count: 2, is_app_shell: false });
    expect(page.render_time).toBeGreaterThanOrEqual(1000);
    expect(page.load_time).toBeLessThan(page.render_time);
    expect(site.hits('/app')).toBe(1);
    expect(result.page('/latin')).toMatchObject({ title: 'Café', encoding: 'windows-1252', has_doctype: false });
    expect(result.page('/tampering').h1).toBe('Heading of /tampering');
  });

  it('follows links and redirects that scripts make, and keeps a noindex that they remove', () => {
    expect(result.page('/late').depth).toBe(3);
    expect(result.page('/landed').depth).toBe(2);
    expect(result.page('/script_redirect/fires/0').indexable).toBe(false);
    expect(result.page('/robots_changed_by_script/fires/0').indexable).toBe(false);
  });

  it('records messages and requests', () => {
    expect(result.console_messages).toContainEqual({
      url: site.url('/console_errors/fires/0'),
      level: 'error',
      text: expect.stringMatching(/^Uncaught TypeError: Cannot read/),
      source: expect.stringMatching(/fires\/0:\d+$/),
    });
    expect(result.requests.filter(({ url }) => url === site.url('/app'))).toMatchObject([
      { request_url: site.url('/app.js'), method: 'GET', type: 'script', status_code: 200 },
      { request_url: site.url('/api'), method: 'POST', transfer_bytes: 5 },
    ]);
  });

  it('keeps both forms of the HTML, and a picture', async () => {
    const { blobs } = crawler.ports;
    const stored = (kind) =>
      readBody(
        blobs,
        result.responses.find((row) => row.url === site.url('/app') && row.kind === kind),
      );
    expect(String(await stored('page'))).toBe(site.routes['/app']);
    expect(String(await stored('rendered'))).toContain('<h1>Café</h1>');
    const picture = await blobs.get(screenshotKey(result.crawl.id, result.page('/app').screenshot));
    expect(picture.toString('latin1', 6, 10)).toBe('JFIF');
  });
});

it('lets a page that hangs, crashes or never rests cost only itself', { tags: ['slow'] }, async () => {
  using site = await serveSite({
    '/': linking('/a-hang', '/b-crash', '/c-poll', '/d-reload', '/e-huge', '/fine'),
    '/a-hang': running('console.error("before"); for (;;);'),
    '/b-crash': running('const all = []; for (;;) all.push(new Array(2e7).fill(1.5))'),
    '/c-poll': running(`${adding('<h2>Shown</h2>')}; setInterval(() => fetch("/poll"), 50); fetch("/never")`),
    '/d-reload': running('location.reload()'),
    '/e-huge': running('place.dataset.x = "x".repeat(5e6)'),
    '/fine': running(adding('<h2>Shown</h2>')),
    '/never': () => undefined,
  });
  const { page, rules } = await crawler.crawl(site, { js_rendering: true, timeout: 12 });
  expect(page('/a-hang')).toMatchObject({
    status_code: 200,
    rendered: false,
    h1: 'Heading of /a-hang',
    num_console_errors: 1,
    render_error: 'it did not finish within 12 s',
  });
  expect(page('/b-crash')).toMatchObject({ status_code: 200, rendered: false });
  expect(rules('/b-crash')).toContain('console_errors');
  expect(page('/d-reload')).toMatchObject({ rendered: true, script_redirect_url: null });
  expect(page('/e-huge').render_error).toMatch(/4 MB/);
  for (const path of ['/c-poll', '/fine']) expect(page(path).h2).toEqual(['Shown']);
});

it('renders in the viewport that it is given', async () => {
  using site = await serveSite({ '/': '<script>document.title = innerWidth + " by " + innerHeight</script>' });
  const { page } = await crawler.crawl(site, { js_rendering: true, viewport: { width: 900, height: 700 } });
  expect(page('/').title).toBe('900 by 700');
});
