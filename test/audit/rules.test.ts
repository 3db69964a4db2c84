import { beforeAll, describe, expect, it } from 'vitest';
import { useAuditor } from '../support/crawler.ts';
import { anchors, serveSite, urlset } from '../support/site.ts';
import { CASES } from './cases/index.ts';
import { SUPPORT } from './cases/support.ts';
import { sound } from './sound.ts';

const crawler = useAuditor();
/** In a case, `//elsewhere` is this same server under another name, and so another site. */
const withElsewhere = (route) => async (call) => {
  const answer = typeof route === 'function' ? await route(call) : route;
  const moved = (text) => text.replaceAll('//elsewhere', call.origin.replace('127.0.0.1', 'localhost'));
  if (typeof answer?.body === 'string') return { ...answer, body: moved(answer.body) };
  return answer?.headers?.location
    ? { ...answer, headers: { ...answer.headers, location: moved(answer.headers.location) } }
    : answer;
};
const pathsOf = (id, kind) =>
  CASES[id][kind].map(({ ending = '' }, at) =>
    new URL(`http://x/${id}/${kind}/${at}${ending}`).href.slice('http://x'.length),
  );
const routes = Object.fromEntries(
  Object.keys(CASES).flatMap((id) =>
    ['fires', 'quiet'].flatMap((kind) =>
      pathsOf(id, kind).map((path, at) => [path, withElsewhere(CASES[id][kind][at].route ?? CASES[id][kind][at])]),
    ),
  ),
);
const paths = Object.keys(routes);

let site;
let result;
beforeAll(async () => {
  site = await serveSite({
    ...SUPPORT,
    ...routes,
    '/': sound({ body: anchors(paths.filter((path) => !path.startsWith('/orphan_page/fires'))) }),
    '/sitemap.xml': ({ origin }) => urlset(origin, ...paths.filter((path) => /^\/(orphan_page|sitemap)/.test(path))),
  });
  result = await crawler.crawl(site, { check_external_links: true, rules: { slow_first_byte: 3000 } });
  return () => site[Symbol.dispose]();
});

describe.each(Object.keys(CASES))('%s', (id) => {
  const verdicts = (kind) => pathsOf(id, kind).map((path) => result.page(path) && result.rules(path).includes(id));

  it('fires', () => expect(verdicts('fires')).toEqual(CASES[id].fires.map(() => true)));
  it('stays quiet', () => expect(verdicts('quiet')).toEqual(CASES[id].quiet.map(() => false)));
});

it('gives every finding evidence, once', () => {
  expect(result.issues.filter(({ details }) => !details)).toEqual([]);
  expect(new Set(result.issues.map(({ url, rule, target }) => [url, rule, target].join())).size).toBe(
    result.issues.length,
  );
});

it('puts a finding about a link on the page that holds it, and names the target', () => {
  expect(result.issues).toContainEqual({
    url: site.url('/broken_internal_link/fires/0'),
    rule: 'broken_internal_link',
    severity: 'error',
    category: 'links',
    details: `Links to ${site.url('/gone')}, which answers 404`,
    target: site.url('/gone'),
    anchor: 'link',
    placement: 'body',
    traffic: null,
    folded: false,
  });
});
