import { setTimeout as sleep } from 'node:timers/promises';
import { Validator } from '@seriousme/openapi-schema-validator';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ROUTES } from '../../functions/api/rest/routes.ts';
import { SCOPES } from '../../shared/accounts/access.ts';
import { storedText, useServer } from '../support/api.ts';
import { furnish } from './furnish.ts';

const api = useServer();
const tokenWith = async (scopes) => api.as((await api.newToken(scopes)).secret);

describe('every REST route', () => {
  let furniture;
  const requestFor = (route) => furniture.requestFor(route);
  beforeAll(async () => {
    furniture = await furnish(api);
  });
  afterAll(() => furniture[Symbol.dispose]());

  it('needs its scope', async () => {
    const admitted = [];
    for (const scope of SCOPES) {
      const lacking = await tokenWith(SCOPES.filter((one) => one !== scope));
      for (const route of ROUTES.filter((one) => one.scope === scope))
        if ((await lacking.send(...requestFor(route))).status !== 403) admitted.push(`${route.method} ${route.path}`);
    }
    expect(admitted).toEqual([]);
  });

  it('gives no 500 for bad input', { tags: ['slow'] }, async () => {
    const values = [
      null,
      true,
      -1,
      1e300,
      '',
      'x\0\ud800',
      [],
      [[]],
      { __proto__: null, constructor: 1 },
      'a'.repeat(5000),
    ];
    const mutants = (json) =>
      typeof json !== 'object' || json === null
        ? values
        : [
            ...values,
            ...Object.keys(json).flatMap((key) =>
              mutants(json[key]).map((value) => Object.assign(structuredClone(json), { [key]: value })),
            ),
          ];
    const faults = [];
    for (const route of ROUTES.filter(({ method }) => method !== 'DELETE')) {
      const [method, path, body] = requestFor(route);
      const odd = [
        path.replace(/\d+/g, '%ff'),
        path.replace(/\d+/g, '9'.repeat(30)),
        `${path.split('?')[0]}?limit=-1&sort=:&filters=((`,
      ];
      const requests = [
        ...odd.map((one) => [method, one, body]),
        ...(body === undefined ? [] : mutants(body).map((one) => [method, path, JSON.stringify(one)])),
      ];
      for (const request of requests) if ((await api.send(...request)).status >= 500) faults.push(request);
    }
    expect(faults).toEqual([]);
  });

  it('answers its owner as its schema says, with its scope alone', async () => {
    const clients = Object.fromEntries(
      await Promise.all(SCOPES.map(async (scope) => [scope, await tokenWith([scope])])),
    );
    const clientFor = ({ scope, summary }) => (/every scope/.test(summary) ? api : (clients[scope] ?? api.as()));
    const deletions = ROUTES.filter(({ method }) => method === 'DELETE').sort(
      (one, other) => other.path.length - one.path.length,
    );
    const last = ({ path }) => ['/crawls/{crawl_id}', '/projects/{project_id}'].indexOf(path);
    for (const route of [
      ...ROUTES.filter(({ method }) => method !== 'DELETE'),
      ...deletions.sort((one, other) => last(one) - last(other)),
    ]) {
      const request = requestFor(route);
      const { status, json, text } = await clientFor(route).send(...request);
      const wanted = request.status ?? (route.reply === undefined ? 204 : route.reply === 'redirect' ? 302 : 200);
      expect(status, `${route.method} ${route.path}: ${text}`).toBe(wanted);
      if (status === 200) expect(route.reply.parse(json)).toEqual(json);
    }
  });
});

it('serves a valid OpenAPI document of every route', async () => {
  const document = (await api.as().send('GET', '/openapi.json')).json;
  expect(await new Validator().validate(document)).toEqual({ valid: true });
  expect(Object.values(document.paths).flatMap(Object.keys)).toHaveLength(ROUTES.length);
  expect(document.components.schemas.CrawlSettings.properties.max_depth).toMatchObject({ default: 15 });
});

describe('a token', () => {
  const create = (client, token) => client.send('POST', '/account/tokens', { token: { name: 'CI', ...token } });

  it('is shown once, is stored only as a hash, and ends when it is revoked', async () => {
    const { secret, id } = (await create(api, { scopes: ['projects:read'] })).json.token;
    const viaOldHeader = await api.as().send('GET', '/projects', undefined, { 'x-oncrawl-token': secret });
    const stored = storedText(api);
    const listed = (await api.send('GET', '/account/tokens?limit=100')).text;
    expect([viaOldHeader.status, listed.includes('"CI"'), (stored + listed).includes(secret.slice(-20))]).toEqual([
      200,
      true,
      false,
    ]);
    await api.ok('DELETE', `/account/tokens/${id}`);
    expect((await api.as(secret).send('GET', '/projects')).json).toMatchObject({ type: 'unauthorized' });
  });

  it('cannot make one with a scope that it lacks', async () => {
    const { secret } = (await create(api, { scopes: ['account:write'] })).json.token;
    expect((await create(api.as(secret), { scopes: ['projects:write'] })).json).toMatchObject({
      type: 'forbidden',
      code: 'unauthorized',
    });
  });

  it('cannot make one that outlives it', async () => {
    const expires_at = Date.now() + 600_000;
    const { secret } = (await create(api, { scopes: ['account:write'], expires_at })).json.token;
    expect((await create(api.as(secret), { scopes: ['account:write'] })).json.token.expires_at).toBe(expires_at);
  });

  it('can expire', async () => {
    const expires_at = Date.now() + 2000;
    const { secret } = (await create(api, { scopes: ['projects:read'], expires_at })).json.token;
    await sleep(expires_at - Date.now() + 5);
    expect((await api.as(secret).send('GET', '/projects')).json.message).toBe('The access token has expired.');
  });
});
