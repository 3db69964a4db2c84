import { createSocket } from 'node:dgram';
import dns from 'node:dns';
import { once } from 'node:events';
import { beforeAll, expect, it } from 'vitest';
import { parseConfig } from '../../shared/crawl/config.ts';
import { speedLimit } from '../../shared/plan/speed.ts';
import { useServer } from '../support/api.ts';
import { linking, redirect, serveSite, typed } from '../support/site.ts';

const api = useServer();
let user;
beforeAll(async () => {
  user = await api.addUser();
});

async function projectAt(start_url) {
  const { project } = await user.prepare(start_url, { max_speed: 10 });
  const path = `/projects/${project.id}`;
  const settings = { name: 'fast', start_url, user_agent: 'Gossamer', max_speed: 50 };
  return {
    path,
    proofs: (await user.ok('GET', `${path}/verification`)).verification,
    verify: async (method) => (await user.send('POST', `${path}/verification`, { method })).json,
    save: async (more) =>
      (await user.send('POST', `${path}/crawl_configs`, { crawl_config: { ...settings, ...more } })).json,
  };
}

it("keeps a guest to 10 URLs a second and the site's robots.txt, until a file proves the site theirs", async () => {
  using site = await serveSite({});
  const { path, proofs, verify, save } = await projectAt(site.url('/'));
  const robots_txt = [{ host: '127.0.0.1', content: '' }];
  expect(await save({ robots_txt, robots_token: 'googlebot' })).toMatchObject({
    type: 'forbidden',
    code: 'ownership_not_verified',
    fields: [{ name: 'max_speed' }, { name: 'robots_txt' }, { name: 'robots_token' }],
  });
  expect(
    (await user.send('POST', `${path}/launch-crawl`, { crawl_config: { start_url: site.url('/'), max_speed: 'max' } }))
      .status,
  ).toBe(403);
  expect((await verify('file')).message).toContain('answers 404');

  site.routes[new URL(proofs.file.url).pathname] = typed('text/plain', `\ufeff${proofs.file.content}\r\n`);
  expect((await verify('file')).verification.is_verified_by).toBe('file');
  expect([
    (await save({ robots_txt })).crawl_config.max_speed,
    (await user.ok('GET', path)).project.limits.max_speed,
  ]).toEqual([50, 10_000]);
  for (const elsewhere of [
    { start_url: 'https://other.test/' },
    { robots_txt: [{ host: 'other.test', content: '' }] },
    { dns: [{ host: 'a.test', ips: ['127.0.0.1'] }] },
  ])
    expect((await save(elsewhere)).type).toBe('forbidden');
});

it("takes a meta tag only in the site's own head", async () => {
  using site = await serveSite({});
  using other = await serveSite({});
  const { proofs, verify } = await projectAt(site.url('/'));
  other.routes['/'] = proofs.meta.tag;
  const verdictOn = async (route) => {
    site.routes['/'] = route;
    return ((reply) => reply.message ?? reply.verification.is_verified_by)(await verify('meta'));
  };
  expect(await verdictOn(`${linking('/')}<p>A comment: ${proofs.meta.tag}`)).toContain('the head of');
  expect(await verdictOn(redirect(302, other.url('/')))).toContain('redirects to another site');
  expect(await verdictOn(`<title>Mine</title>${proofs.meta.tag}`)).toBe('meta');
});

it('takes a DNS record', async () => {
  let record = 'something else';
  await using server = createSocket('udp4').on('message', (query, { port, address }) => {
    const question = query.subarray(12, query.indexOf(0, 12) + 5);
    const answer = [0xc0, 12, 0, 16, 0, 1, 0, 0, 0, 0, 0, record.length + 1, record.length, ...Buffer.from(record)];
    server.send(
      Buffer.from([query[0], query[1], 0x81, 0x80, 0, 1, 0, 1, 0, 0, 0, 0, ...question, ...answer]),
      port,
      address,
    );
  });
  await once(server.bind(0, '127.0.0.1'), 'listening');
  dns.setServers([`127.0.0.1:${server.address().port}`]);
  const { proofs, verify } = await projectAt('https://www.shop.test/');
  expect((await verify('dns')).message).toContain('no TXT record of shop.test is');
  record = proofs.dns.value;
  expect((await verify('dns')).verification.is_verified_by).toBe('dns');
});

it("slows to a guest's speed when a crawl is led off the verified domain", async () => {
  const crawl = { fastOn: 'shop.test', config: parseConfig({ start_url: 'https://shop.test/', max_speed: 200 }) };
  const robots = { of: async () => ({ allows: () => true }) };
  const speedAt = async (url) =>
    (await speedLimit(crawl, robots, { origins: [new URL(url).origin], phase: 'links' })).speed;
  expect([await speedAt('https://www.shop.test/'), await speedAt('https://notshop.test/')]).toEqual([200, 10]);
});
