import { expect, it } from 'vitest';
import { RULES } from '../../shared/audit/rules.ts';
import { useAuditor } from '../support/crawler.ts';
import { serveOrigins } from '../support/secure-site.ts';
import { linking, serveSite } from '../support/site.ts';
import { CASES } from './cases/index.ts';
import { BROWSER_RULES, CORRECT, FAULTY } from './cases/sites.ts';

const crawler = useAuditor();

/** These are about a whole site, and are tried with the disasters. */
const VERDICT_RULES = ['blocked_for_search_engines', 'mass_redirect'];

it('has a case for every rule', () => {
  const onSites = Object.values(FAULTY).flatMap(({ finds }) => Object.keys(finds).filter((id) => finds[id].length > 0));
  const covered = new Set([...Object.keys(CASES), ...onSites, ...BROWSER_RULES, ...VERDICT_RULES, 'tls_error']);
  expect(RULES.map(({ id }) => id).sort()).toEqual([...covered].sort());
  expect(RULES).toHaveLength(159);
});

it('finds nothing on a carefully correct site', async () => {
  using site = await serveOrigins(CORRECT);
  const { issues, fetched } = await crawler.crawl(site, { ...site.settings, rules: { slow_first_byte: 3000 } });
  expect(fetched).toHaveLength(4);
  expect(issues).toEqual([]);
});

it.each(Object.entries(FAULTY))('finds the faults of %s', async (_, { sites, options, settings, finds }) => {
  using site = await serveOrigins(sites, options);
  const { issues } = await crawler.crawl(site, { ...site.settings, ...settings });
  const urlsWith = (id) => issues.filter(({ rule }) => rule === id).map(({ url }) => url.replace(site.origin, ''));
  expect(Object.fromEntries(Object.keys(finds).map((id) => [id, urlsWith(id).sort()]))).toEqual(finds);
  expect(issues.filter(({ details }) => !details)).toEqual([]);
});

it('tells a TLS failure from other failures, and says nothing of https on loopback', async () => {
  using site = await serveSite({ '*': linking() });
  const [plain, secure] = [site.url('/'), site.url('/').replace('http', 'https')];
  const { issues } = await crawler.results(await crawler.start(plain, { url_list: [plain, secure] }), site);
  const rulesOn = (url) => issues.filter((issue) => issue.url === url).map(({ rule }) => rule);
  expect(rulesOn(secure)).toEqual(['tls_error']);
  expect(rulesOn(plain).filter((rule) => /tls|http|hsts/.test(rule))).toEqual([]);
});
