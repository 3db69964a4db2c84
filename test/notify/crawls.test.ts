import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { outletsFrom } from '../../local/outlets.ts';
import { createCrawl } from '../../shared/crawl/control.ts';
import { CRAWLS } from '../../shared/crawl/record.ts';
import { storeReview } from '../../shared/monitor/alerts.ts';
import { postDigests, WEEK_MS } from '../../shared/notify/digest.ts';
import { dropOldDeliveries, LOG_DAYS } from '../../shared/notify/log.ts';
import { MAX_TESTS_AN_HOUR } from '../../shared/notify/trial.ts';
import { CONFIGS } from '../../shared/projects/configs.ts';
import { orderFor, runningKey } from '../../shared/projects/crawls.ts';
import { overviewKey } from '../../shared/report/overview.ts';
import { MAX_REVIVALS, sweep } from '../../shared/upkeep/sweep.ts';
import { storedItems, storedText, useServer } from '../support/api.ts';
import { FEW_RULES, LOOPBACK, temporaryFolder } from '../support/basics.ts';
import { startCommand } from '../support/command.ts';
import { linking, range, serveSite, until } from '../support/site.ts';
import { BOT_TOKEN, SLACK_PATH, serveReceiver, serveSmtp, signatureOf } from './services.ts';

const [receiver, smtp, site] = [await serveReceiver(), await serveSmtp(), await serveSite({ '/': linking() })];
const environment = { ...smtp.environment, GOSSAMER_TELEGRAM_URL: receiver.origin };
const api = useServer({ outlets: outletsFrom(environment, LOOPBACK) });
afterAll(() => {
  for (const one of [receiver, smtp, site]) one[Symbol.dispose]();
});

const SECRET = 'sesame-of-the-hook';
const hook = (path, more) => ({ url: receiver.url(path), ...more });
const prepare = (notifications, client = api) => client.prepare(site.url('/'), { notifications });
const logOf = async ({ id }, client = api) => (await client.ok('GET', `/projects/${id}/notifications`)).deliveries;
const settled = (project, count, client) =>
  until(async () => {
    const log = await logOf(project, client);
    return log.filter(({ status }) => status !== 'pending').length === count && log;
  });
const sweepLater = () => sweep(api.ports, Date.now() + 120_000);

/** A crawl whose execution got this far, and no further. */
async function leaveCrawl(config, state, alerts = []) {
  const { table, blobs } = api.store;
  const id = await CRAWLS.nextId(table);
  await blobs.put(
    overviewKey(id),
    Buffer.from(JSON.stringify({ health_score: 88, problems: [], totals: { fetched_urls: 1200 } })),
  );
  await storeReview(blobs, id, { baselineId: 1, alerts });
  const order = orderFor(await CONFIGS.find(table, Number(config.id)), id);
  return createCrawl(api.store, order, {
    status: 'done',
    stage: 'finish',
    endReason: 'ok',
    endedAt: Date.now(),
    ...state,
  });
}
const BROKEN = {
  type: 'new_broken_links',
  severity: 'critical',
  message: '1 link broke.',
  count: 1,
  urls: [site.url('/a')],
};

it("tells every channel of a crawl's end, outlasts a hiccup, and keeps the secrets to itself", async () => {
  receiver.script['/ended'] = [{ status: 502 }];
  const { project, launchPath } = await prepare({
    email_recipients: ['ada@shop.test'],
    custom_webhooks: [hook('/ended', { secret: SECRET }), hook('/quiet', { when: 'alerts' })],
    telegram: [{ bot_token: BOT_TOKEN, chat_id: '@shop_news' }],
    slack: [{ name: '#seo', webhook_url: receiver.url(SLACK_PATH) }],
  });
  const { crawl } = await api.ok('POST', launchPath);
  const log = await settled(project, 4);

  expect(log.map(({ target, status, attempts }) => [target, status, attempts]).sort()).toEqual([
    ['#seo', 'delivered', 1],
    ['@shop_news', 'delivered', 1],
    ['ada@shop.test', 'delivered', 1],
    [receiver.url('/ended'), 'delivered', 2],
  ]);
  const [, { headers, body, json }] = receiver.at('/ended');
  expect(headers['x-oncrawl-webhook-signature']).toBe(signatureOf(SECRET, body));
  expect(json).toMatchObject({
    id: log.find(({ channel }) => channel === 'webhook').id,
    event: 'crawl.ended',
    url: null,
    project: { id: project.id, name: project.name },
    crawl: { id: crawl.id, state: 'done', end_reason: 'ok', fetched_urls: 1, health_score: 100 },
  });
  expect(smtp.mails.at(-1).text).toContain('1 URL fetched, health score 100.');
  const shown = JSON.stringify([log, await api.ok('GET', `/projects/${project.id}`)]);
  expect(shown + storedText(api)).not.toContain('sesame');
  expect(await CRAWLS.find(api.store.table, Number(crawl.id))).not.toHaveProperty('sealedChannels');

  await api.ok('DELETE', `/crawls/${crawl.id}`);
  expect(await logOf(project)).toEqual([]);
});

it('keeps a secret that is left out or masked, and drops it on null or for another target', async () => {
  const slack = [{ name: 'Slack', webhook_url: receiver.url(SLACK_PATH) }];
  const custom_webhooks = ['/kept', '/cleared', '/before'].map((path) => hook(path, { secret: SECRET }));
  const { project, config } = await prepare({ email_recipients: [], custom_webhooks, slack });
  const put = (change) =>
    api.send('PUT', `/projects/${project.id}/crawl_configs`, {
      crawl_config: { ...config, notifications: { ...config.notifications, ...change } },
    });
  expect((await put({})).json.crawl_config).toEqual(config);
  expect((await put({ slack: [{ name: 'Other', webhook_url: '********' }] })).json.message).toMatch(/is masked/);

  const changed = await put({ custom_webhooks: [hook('/after'), hook('/cleared', { secret: null }), hook('/kept')] });
  expect(changed.json.crawl_config.notifications.custom_webhooks).toEqual([
    hook('/after', { secret_enabled: false }),
    hook('/cleared', { secret_enabled: false }),
    hook('/kept', { secret_enabled: true }),
  ]);
  const { deliveries } = await api.ok('POST', `/projects/${project.id}/notifications/test`, { config_id: config.id });
  expect(deliveries.map(({ status }) => status)).toEqual(Array(4).fill('delivered'));
  const signatures = ['/after', '/cleared', '/kept'].map(
    (path) => receiver.at(path)[0].headers['x-oncrawl-webhook-signature'],
  );
  expect(signatures).toEqual([undefined, undefined, signatureOf(SECRET, receiver.at('/kept')[0].body)]);
});

it('validates a webhook, and limits the tests that a user sends', async () => {
  const user = await api.addUser();
  const { project } = await user.ok('POST', '/projects', { project: { name: 'Tests', start_url: site.url('/') } });
  const validate = (body) => user.send('POST', `/projects/${project.id}/crawl_configs/validate_custom_webhook`, body);
  receiver.script['/valid'] = [{ status: 500 }];
  expect(await validate(hook('/valid'))).toMatchObject({ status: 400, text: expect.stringContaining('answered 500') });
  expect((await validate(hook('/valid', { secret: SECRET }))).json.delivery.status).toBe('delivered');
  const [, { headers, body }, ...more] = receiver.at('/valid');
  expect([headers['x-oncrawl-webhook-signature'], more]).toEqual([signatureOf(SECRET, body), []]);

  const notifications = { email_recipients: [], custom_webhooks: range(10, (n) => hook(`/many/${n}`)) };
  const statuses = [];
  for (let sent = 0; sent < MAX_TESTS_AN_HOUR; sent += 10)
    statuses.push((await user.send('POST', `/projects/${project.id}/notifications/test`, { notifications })).status);
  expect([statuses, receiver.at('/many').length]).toEqual([[200, 200, 200, 429], 30]);
});

it("mails the owner by default, through the sweep if the crawl's last step was lost, but not for a suspended one", async () => {
  const user = await api.addUser('user', 'grace');
  const { project, config } = await user.prepare(site.url('/'), { max_speed: 5 });
  await leaveCrawl(config, {}, [BROKEN]);
  await api.ok('PUT', `/users/${user.id}`, { user: { status: 'suspended' } });
  await leaveCrawl(config, {});
  await sweepLater();
  await sweepLater();
  expect(smtp.mails.filter(({ recipients }) => recipients.includes('grace@example.com'))).toMatchObject([
    {
      subject: `${project.name}: 1 critical alert`,
      text: expect.stringContaining(`1 link broke.\n    ${site.url('/a')}`),
    },
  ]);
});

it('tells those who want only alerts of a crawl that is given up, and of a schedule that it is in the way of', async () => {
  const { project, config } = await prepare({ custom_webhooks: [hook('/trouble', { when: 'alerts' })] });
  await leaveCrawl(config, {}, [{ ...BROKEN, severity: 'info' }]);
  const stuck = { status: 'interrupted', endedAt: null, revivals: MAX_REVIVALS, error: 'The disk is full.' };
  const { id } = await leaveCrawl(config, stuck);
  await sweepLater();
  await sweepLater();
  await CRAWLS.update(api.store.table, id, { status: 'paused' });
  await api.store.table.create({ ...runningKey(Number(config.id)), holder: id });
  await api.ok('POST', `/projects/${project.id}/scheduled_crawls`, {
    scheduled_crawl: { config_id: config.id, start_date: Date.now() },
  });
  await settled(project, 2);
  expect(receiver.at('/trouble').map(({ json }) => json)).toMatchObject([
    { event: 'crawl.interrupted', text: expect.stringContaining('The disk is full.') },
    { event: 'crawl.failed_to_start', crawl: { end_reason: 'crawl_already_running' } },
  ]);
  await CRAWLS.update(api.store.table, id, { status: 'cancelled' });
  await api.ok('DELETE', `/projects/${project.id}`);
  const left = storedItems(api).filter(({ pk }) => ['awaited', 'outbox', `deliveries#${project.id}`].includes(pk));
  expect(left).toEqual([]);
});

it('sends one digest of each week, and forgets it after a month', async () => {
  const { project, config } = await prepare({
    custom_webhooks: [hook('/weekly', { when: 'never', weekly_digest: true })],
  });
  await leaveCrawl(config, { endedAt: Date.now() - WEEK_MS }, [BROKEN]);
  const crawls = [await leaveCrawl(config, {}, [BROKEN]), await leaveCrawl(config, { status: 'failed', error: 'DNS' })];
  for (const weeks of [0, 1, 1, 2]) await postDigests(api.ports, Date.now() + weeks * WEEK_MS);
  await sweepLater();
  const [first, second, ...more] = receiver
    .at('/weekly')
    .map(({ json }) => json)
    .sort((a, b) => a.digest.to - b.digest.to);
  expect(first).toMatchObject({
    title: `${project.name}, last week: 2 crawls, 2 critical alerts`,
    digest: { crawls: crawls.map(({ id }) => ({ id: String(id) })) },
    alerts: [{ type: 'site_unreachable' }, { type: 'new_broken_links', crawl_id: String(crawls[0].id) }],
  });
  expect([new Date(first.digest.to).toUTCString(), second.title, more]).toEqual([
    expect.stringMatching(/^Mon.* 00:00:00/),
    `${project.name}, last week: no crawl`,
    [],
  ]);
  const kept = [];
  for (const days of [LOG_DAYS - 1, LOG_DAYS]) {
    await dropOldDeliveries(api.store.table, Date.now() + days * 86_400_000);
    kept.push((await logOf(project)).length);
  }
  expect(kept).toEqual([2, 0]);
});

it('is sent by the command, whose exit code no channel changes', async () => {
  using folder = temporaryFolder();
  receiver.script['/refusing/key'] = [{ status: 403 }];
  const notifications = { email_recipients: ['cli@shop.test'], custom_webhooks: [hook('/cli'), hook('/refusing/key')] };
  writeFileSync(join(folder.path, 'crawl.json'), JSON.stringify({ rules: FEW_RULES, notifications }));
  const { code, stderr } = await startCommand(folder, ['crawl', site.origin, '--config', 'crawl.json'], environment)
    .ended;
  expect([code, stderr.match(/^Not delivered.*/gm)]).toEqual([
    0,
    [`Not delivered (webhook, ${receiver.origin}): It answered 403.`],
  ]);
  expect([receiver.at('/cli').length, smtp.mails.at(-1).recipients]).toEqual([1, ['cli@shop.test']]);
});
