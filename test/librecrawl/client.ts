import { expect } from 'vitest';
import { until } from '../support/site.ts';

let users = 0;

/** A script with a cookie jar. */
export function scriptAt({ url }) {
  let cookie = '';
  const script = {
    async send(method, path, body) {
      const response = await fetch(`${url}/api/${path}`, {
        method,
        headers: { cookie },
        body: typeof body === 'string' ? body : JSON.stringify(body),
      });
      cookie = response.headers.get('set-cookie')?.split(';')[0] ?? cookie;
      const text = await response.text();
      const json = response.headers.get('content-type')?.startsWith('application/json') ? JSON.parse(text) : undefined;
      return { status: response.status, headers: response.headers, text, json };
    },
    async ok(method, path, body) {
      const { status, text, json } = await script.send(method, path, body);
      expect(status, `${path}: ${text}`).toBe(200);
      return json ?? text;
    },
    get: (path) => script.ok('GET', path),
    post: (path, body) => script.ok('POST', path, body),
    /** Its status and its error. */
    async refusal(method, path, body) {
      const { status, json } = await script.send(method, path, body);
      expect(json).toMatchObject({ success: false, message: json.error });
      return `${status} ${json.error}`;
    },
    async start(site, settings) {
      await script.post('save_settings', { crawlDelay: 0, ...settings });
      return (await script.post('start_crawl', { url: site.url('/') })).crawl_id;
    },
    completed: () =>
      until(async () => (await script.get('crawl_status?stats_only=1')).status === 'completed', 60).then(() =>
        script.get('crawl_status'),
      ),
    crawl: (site, settings) => script.start(site, settings).then(script.completed),
  };
  return script;
}

/** A new user of this tier, signed in. */
export async function signedIn(api, tier = 'admin') {
  const account = { username: `user${++users}`, email: `user${users}@example.com`, password: 'long-enough-1' };
  const { user } = await api.ok('POST', '/users', { user: { ...account, tier } });
  const script = scriptAt(api);
  await script.post('login', account);
  return Object.assign(script, { account, id: user.id });
}

export const decoded = ({ content }) => Buffer.from(content, 'base64').toString();
export const pathOf = (url) => new URL(url).pathname;
export const byPath = (rows) => Object.fromEntries(rows.map((row) => [pathOf(row.url), row]));

/** Builds its picture of a crawl from events, and fails on one that is repeated or out of turn. */
export function follower(script) {
  const state = { epoch: '', seq: 0, resets: 0, urls: new Map(), links: new Map(), issues: [] };
  return Object.assign(state, {
    async poll() {
      const reply = await script.get(`crawl_status?since_seq=${state.seq}&epoch=${state.epoch}`);
      if (reply.reset)
        Object.assign(state, { seq: 0, resets: state.resets + 1, urls: new Map(), links: new Map(), issues: [] });
      expect(reply.latest_seq).toBe(state.seq + reply.events.length);
      Object.assign(state, { epoch: reply.epoch, seq: reply.latest_seq });
      for (const { kind, data } of reply.events) {
        const [rows, key] = kind.startsWith('url')
          ? [state.urls, data.url]
          : [state.links, `${data.source_url} ${data.target_url}`];
        if (kind === 'issue') state.issues.push(data);
        else if (rows.has(key) === kind.endsWith('_update')) rows.set(key, data);
        else throw new Error(`${kind} out of turn for ${key}`);
      }
      expect(state.urls.size).toBeLessThanOrEqual(reply.stats.crawled);
      return reply;
    },
  });
}
