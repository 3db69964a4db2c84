import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { afterAll, beforeAll, expect } from 'vitest';
import { startServer } from '../../local/server.ts';
import { openStore } from '../../local/store.ts';
import { SCOPES } from '../../shared/accounts/access.ts';
import { FEW_RULES, LOOPBACK, temporaryFolder } from './basics.ts';
import { until } from './site.ts';

export const ADMIN_SECRET = 'a-token-for-the-tests-0123456789';
export const PASSWORD = 'open sesame, please';
export const field = (...leaf) => ({ field: leaf });

let projects = 0;
let users = 0;

/** A client of the REST API at `url`. A body that is text or bytes is sent as it is. */
export function clientOf(url, token, standing = {}) {
  const api = {
    url,
    as: (other) => clientOf(url, other),
    /** The same client, with these headers on each request. */
    with: (headers) => clientOf(url, token, { ...standing, ...headers }),
    send: (method, path, body, headers) => api.request(method, `/api/v2${path}`, body, headers),
    /** To any door. */
    async request(method, path, body, headers) {
      const response = await fetch(url + path, {
        method,
        redirect: 'manual',
        headers: {
          ...(token && { authorization: `Bearer ${token}` }),
          ...(!(body instanceof FormData) && { 'content-type': 'application/json' }),
          ...standing,
          ...headers,
        },
        body:
          typeof body === 'string' || body instanceof Uint8Array || body instanceof FormData
            ? body
            : JSON.stringify(body),
      });
      const text = await response.text();
      const json = response.headers.get('content-type')?.startsWith('application/json') ? JSON.parse(text) : undefined;
      return { status: response.status, headers: response.headers, text, json };
    },
    async ok(method, path, body) {
      const { status, text, json } = await api.send(method, path, body);
      expect(status, `${method} ${path}: ${text}`).toBe(method === 'DELETE' ? 204 : 200);
      return json;
    },
    /** A client that has the session's cookie, and no token. */
    async signIn(body) {
      const { status, text, headers, json } = await clientOf(url, undefined, standing).send('POST', '/session', body);
      expect(status, text).toBe(200);
      const setCookie = headers.get('set-cookie');
      const [cookie] = setCookie.split(';');
      return { ...clientOf(url, undefined, { ...standing, cookie }), cookie, setCookie, session: json.session };
    },
    newToken: async (scopes = SCOPES, more = {}) =>
      (await api.ok('POST', '/account/tokens', { token: { name: 'test', scopes, ...more } })).token,
    /** Adds a user, and gives a client that is signed in as them. */
    async addUser(tier = 'user', username = `editor-${++users}`) {
      const login = { username, password: PASSWORD };
      const { user } = await api.ok('POST', '/users', { user: { ...login, email: `${username}@example.com`, tier } });
      return { ...(await api.signIn(login)), id: user.id, login };
    },
    async prepare(start_url, settings = {}) {
      const { project } = await api.ok('POST', '/projects', { project: { name: `Project ${++projects}`, start_url } });
      const crawl_config = {
        name: 'main',
        start_url,
        user_agent: 'Gossamer',
        max_speed: 'max',
        rules: FEW_RULES,
        ...settings,
      };
      const config = (await api.ok('POST', `/projects/${project.id}/crawl_configs`, { crawl_config })).crawl_config;
      return { project, config, launchPath: `/projects/${project.id}/launch-crawl?configId=${config.id}` };
    },
    launch: async (site, settings) =>
      (await api.ok('POST', (await api.prepare(site.url('/'), settings)).launchPath)).crawl,
    pilot: async ({ id }, command) => (await api.ok('POST', `/crawls/${id}/pilot`, { command })).crawl,
    reach: ({ id }, state) =>
      until(async () => {
        const { crawl } = await api.ok('GET', `/crawls/${id}`);
        if (crawl.state !== state && crawl.ended_at !== null)
          throw new Error(`The crawl is ${crawl.state}: ${crawl.error}`);
        return crawl.state === state && crawl;
      }, 60),
    crawl: async (site, settings) => api.reach(await api.launch(site, settings), 'done'),
    async exported(data_export) {
      const { id } = (await api.ok('POST', '/account/data_exports', { data_export })).data_export;
      return until(
        async () =>
          ((one) => /DONE|FAILED/.test(one.status) && one)(
            (await api.ok('GET', `/account/data_exports/${id}`)).data_export,
          ),
        60,
      );
    },
    async copied(crawl, copy) {
      const { id } = (await api.ok('POST', `/crawls/${crawl.id}/copies`, { copy })).copy;
      return until(async () => ((one) => one.ended_at && one)((await api.ok('GET', `/copies/${id}`)).copy), 40);
    },
    /** Sends a file to `ingest_files`, `log_files` or `ranking_files`, and gives it once it has been read. */
    async upload({ id }, collection, name, bytes, options = {}) {
      const form = new FormData();
      for (const [option, value] of Object.entries(options)) form.set(option, value);
      form.set('file', new Blob([bytes]), name);
      const { status, text, headers } = await api.send('POST', `/projects/${id}/${collection}`, form);
      expect(status, text).toBe(204);
      return until(async () => {
        const { user_file } = (await api.request('GET', headers.get('location'))).json;
        return /PROCESSED|ERROR/.test(user_file.status) && user_file;
      }, 40);
    },
    pages: async ({ id }, query = {}) =>
      (await api.ok('POST', `/data/crawl/${id}/pages`, { limit: 10_000, ...query })).urls,
  };
  return api;
}

/** The laptop's server, shared by the tests of a file. Any fault on its side fails them. */
export function useServer(options = {}) {
  const folder = temporaryFolder();
  const store = openStore(folder.path);
  const faults = [];
  const api = { store, faults, folder };
  let server;
  beforeAll(async () => {
    const capacity = { maxLanes: 2, analysisThreads: 1, heartbeatMs: 50, checkpointMs: 200 };
    const onFault = (what, error) => faults.push(`${what}: ${error.stack}`);
    server = await startServer(store, {
      port: 0,
      reach: LOOPBACK,
      capacity,
      onFault,
      ...options,
      entrance: { adminSecret: ADMIN_SECRET, ...options.entrance },
    });
    Object.assign(api, clientOf(server.url, ADMIN_SECRET), {
      ports: server.ports,
      routes: server.routes,
      listener: server.listener,
    });
  });
  afterAll(async () => {
    await server[Symbol.asyncDispose]();
    store[Symbol.dispose]();
    folder[Symbol.dispose]();
    expect(faults).toEqual([]);
  });
  return api;
}

/** All that the server's Table has written to disk. */
export function storedText({ folder }) {
  return ['gossamer.sqlite', 'gossamer.sqlite-wal']
    .map((name) => readFileSync(join(folder.path, name), 'latin1'))
    .join();
}

/** Each item of the server's Table, as it is stored. */
export function storedItems({ folder }) {
  using database = new DatabaseSync(join(folder.path, 'gossamer.sqlite'), { readOnly: true });
  return database.prepare('SELECT * FROM items').all();
}
