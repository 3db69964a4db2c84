import { afterAll, describe, expect, it } from 'vitest';
import * as z from 'zod';
import { ServiceClient } from '../../shared/connectors/client.ts';
import { hostsToAsk } from '../../shared/connectors/majestic.ts';
import { placerFor } from '../../shared/connectors/placing.ts';
import { serviceUrl, serviceUrlsFrom } from '../../shared/connectors/services.ts';
import { PUBLIC_ONLY } from '../../shared/http/address-guard.ts';
import { scopeOf } from '../../shared/url/scope.ts';
import { LOOPBACK } from '../support/basics.ts';
import { json } from '../support/google.ts';
import { redirect, serveSite } from '../support/site.ts';

const server = await serveSite({
  '/busy': ({ nth }) => (nth === 1 ? json({}, 429, { 'retry-after': '0.7' }) : json({ rows: 3 })),
  '/down': json({}, 503),
  '/moved': redirect(307, '/elsewhere'),
  '/page': '<html>',
  '/odd': json({ rows: 'many' }),
  '/huge': () => ({ body: Buffer.alloc(33 * 2 ** 20, ' ') }),
});
afterAll(() => server[Symbol.dispose]());

describe('ServiceClient', () => {
  async function ask(path, reach = LOOPBACK, signal = undefined) {
    await using client = new ServiceClient('Acme', reach, signal);
    return await client.call({ what: 'the rows', url: server.url(path), reply: z.object({ rows: z.number() }) });
  }

  it('waits as long as it is asked to, and tries again', async () => {
    expect(await ask('/busy')).toEqual({ rows: 3 });
    const [first, second] = server.requests.filter(({ path }) => path === '/busy');
    expect(second.at - first.at).toBeGreaterThan(650);
  });

  it.each([
    ['/moved', 'Acme refused the rows (307: redirects are not followed).'],
    ['/page', "Acme's answer for the rows is not JSON."],
    ['/odd', "Acme's answer for the rows is not as documented, at rows."],
  ])('says what is wrong with %s', (path, message) => expect(ask(path)).rejects.toThrow(message));

  it('reads no more of a reply than its limit', () => expect(ask('/huge')).rejects.toThrow('over the limit of 32 MB'));

  it('obeys the address guard', async () => {
    await expect(ask('/guarded', PUBLIC_ONLY)).rejects.toThrow('is a loopback address');
    expect(server.hits('/guarded')).toBe(0);
  });

  it('stops trying once its time is up', () =>
    expect(ask('/down', LOOPBACK, AbortSignal.timeout(50))).rejects.toThrow(/abort/i));
});

it.each([
  ['http://www.shop.test', 'https://www.shop.test/'],
  ['https://WWW.shop.test/café?utm_medium=x&page=2#top', 'https://www.shop.test/caf%C3%A9?page=2'],
  ['https://www.shop.test/?sid=1', 'https://www.shop.test/'],
  ['https://old.shop.test/a', 'http://old.shop.test/a'],
  ['http://blog.shop.test/', 'https://blog.shop.test/'],
  ['https://www.shop.test:8443/', null],
  ['https://www.shop.test.example/', null],
  ['N/A', null],
])('places %s at %s', (given, url) => {
  const [homeUrl, other] = ['https://www.shop.test/', 'http://old.shop.test/'];
  const config = {
    alternate_start_urls: [other],
    filter_query_params: true,
    query_params_list: 'sid',
    whitelist_params_mode: false,
  };
  expect(placerFor({ scope: scopeOf([homeUrl, other], true), homeUrl, config })(given)).toBe(url);
});

it('asks Majestic about no page twice', () => {
  const hosts = (urls, withSubdomains) =>
    hostsToAsk(
      scopeOf(
        urls.map((host) => `https://${host}/`),
        withSubdomains,
      ),
    );
  expect(hosts(['www.shop.test', 'blog.shop.test'])).toEqual(['www.shop.test', 'blog.shop.test']);
  expect(hosts(['www.shop.test', 'shop.test'])).toEqual(['shop.test']);
  expect(hosts(['www.shop.test', 'other.test'], true)).toEqual(['shop.test', 'other.test']);
});

it("takes services' addresses from the environment", () => {
  const serviceUrls = serviceUrlsFrom({ GOSSAMER_PIANO_URL: 'https://piano.test/', GOSSAMER_MAJESTIC_URL: '' });
  expect(['piano', 'majestic'].map((name) => serviceUrl({ serviceUrls }, name))).toEqual([
    'https://piano.test',
    'https://api.majestic.com',
  ]);
  expect(() => serviceUrlsFrom({ GOSSAMER_PIANO_URL: 'piano' })).toThrow('GOSSAMER_PIANO_URL must be an http');
});
