import { expect } from 'vitest';
import { until } from '../support/site.ts';

/** The Crawlio door, as one of the server's clients sees it. */
export function crawlio(api) {
  const door = {
    rest: api,
    send: (method, path, body) => api.request(method, path, body),
    async ok(method, path, body) {
      const { status, text, json } = await api.request(method, path, body);
      expect(status, `${method} ${path}: ${text}`).toBeLessThan(300);
      return json;
    },
    get: (path) => door.ok('GET', path),
    reach: (state, pollMs) =>
      until(async () => {
        const status = await door.get('/status');
        return status.engineState === state && status;
      }, pollMs),
    async crawl(body) {
      await door.ok('POST', '/start', body);
      return door.reach('completed');
    },
    paths: async (query = '') =>
      (await door.get(`/crawled-urls?${query}`)).urls.map(({ url }) => url.replace(/^\w+:\/\/[^/]+/, '')).toSorted(),
  };
  return door;
}
