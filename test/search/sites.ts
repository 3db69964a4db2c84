import { expect } from 'vitest';
import { FEW_RULES } from '../support/basics.ts';
import { until } from '../support/site.ts';

export const page = (title, body = '', head = '', lang = 'en') =>
  `<!doctype html><html lang="${lang}"><title>${title}</title>${head}<body>${body}`;
export const pathsOf = ({ results }) => results.map(({ url }) => new URL(url).pathname);

/** Registers a site, with a configuration that is quick. */
export async function register(api, site, domain, settings = {}) {
  const start_url = site.url('/');
  const { status, json } = await api.request('POST', '/api/sites', { domain, start_url });
  expect(status).toBe(201);
  const crawl_config = {
    name: 'quick',
    start_url,
    user_agent: 'Gossamer',
    max_speed: 'max',
    rules: FEW_RULES,
    ...settings,
  };
  await api.ok('POST', `/projects/${json.id}/crawl_configs`, { crawl_config });
  const path = `/api/sites/${json.id}`;
  const ask = (url, client, headers) => client.request('GET', url, undefined, headers);
  const registered = {
    id: json.id,
    path,
    log: async () => (await api.request('GET', `${path}/crawl/status`)).json,
    completed: () => until(async () => (await registered.log())[0].status === 'completed', 60),
    async crawl() {
      expect((await api.request('POST', `${path}/crawl`)).status).toBe(202);
      await registered.completed();
      return registered;
    },
    search: (query, client = api, headers = {}) => ask(`${path}/search?${new URLSearchParams(query)}`, client, headers),
    byDomain: (query, client = api, headers = {}) =>
      ask(`/api/v1/search/${domain}?${new URLSearchParams(query)}`, client, headers),
    publish: (public_search = true) => api.request('PATCH', path, { public_search }),
  };
  return registered;
}
