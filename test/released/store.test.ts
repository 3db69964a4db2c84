import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { field } from '../support/api.ts';
import { TODAY } from './build.ts';
import { serveNursery } from './nursery.ts';
import { ask } from './questions.ts';
import { readReleases, unpackStore } from './releases.ts';

// The recorded answers come first, since the later tests add to the store.
describe.each(readReleases())('the store that $name wrote', ({ name, facts, answers }) => {
  const { tokens, ids } = facts;
  const parts = new AsyncDisposableStack();
  let api;
  let data;
  beforeAll(async () => {
    data = parts.use(await unpackStore(name)).path;
    api = parts.use(await TODAY.serve(data)).api.as(tokens.owner);
  });
  afterAll(() => parts.disposeAsync());

  for (const { question, answer } of answers) {
    const asked = question.command?.join(' ') ?? `${question.path} for the ${question.as}`;
    it(`answers ${asked} as it did, perhaps with more keys`, async () => {
      expect(await ask({ build: TODAY, api, data, tokens }, question)).toMatchObject(answer);
    });
  }

  it('lets a user in with their password, and with no other', async () => {
    const { session } = await api.signIn(facts.login);
    const refused = await api.as(undefined).send('POST', '/session', { ...facts.login, password: 'not that one' });

    expect([session.user.username, refused.status]).toEqual([facts.login.username, 401]);
  });

  it('resumes its paused crawl with the sealed password, and requests no page twice', async () => {
    using site = await serveNursery(facts.site);
    const paths = Object.keys(facts.site.guarded);

    const crawl = await api.reach(await api.pilot({ id: ids.paused }, 'resume'), 'done');

    const oql = field('url', 'contains', '/trade/');
    const rows = await api.pages(crawl, { fields: ['url', 'status_code', 'depth'], oql });
    expect(crawl.end_reason).toBe('ok');
    expect(rows).toEqual(paths.map((path, at) => ({ url: site.url(path), status_code: 200, depth: at + 1 })));
    expect(paths.filter((path) => site.hits(path) === 0)).toEqual(facts.fetchedBeforePause);
  });

  it('launches its configuration under a new id, and compares that crawl with the stored one', async () => {
    using site = await serveNursery(facts.site);
    site.routes['/plants/fern'] = { status: 404 };

    const { crawl } = await api.ok('POST', `/projects/${ids.project}/launch-crawl?configId=${ids.config}`);
    await api.reach(crawl, 'done');

    expect(Number(crawl.id)).toBeGreaterThan(Number(ids.paused));
    const { alerts, baseline_crawl_id } = await api.ok('GET', `/crawls/${crawl.id}/alerts`);
    expect(baseline_crawl_id).toBe(ids.later);
    expect(alerts.flatMap(({ urls }) => urls)).toContain(site.url('/plants/fern'));
  });
});
