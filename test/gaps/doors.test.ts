import { beforeAll, expect, it } from 'vitest';
import { withFolders } from '../../local/gaps/view.ts';
import { CRAWLS, updateCrawl } from '../../shared/crawl/record.ts';
import { LIMITS, readTexts } from '../../shared/phrases/crawl-texts.ts';
import { overHttp } from '../mcp/client.ts';
import { ADMIN_SECRET, useServer } from '../support/api.ts';
import { runCommand, startCommand } from '../support/command.ts';
import { anchors, serveSite } from '../support/site.ts';

const api = useServer();
const ROASTING =
  '<title>Roasting</title><p>Heat turns the green seeds brown, and they crack twice as they lose their water.';
const THEIRS = {
  '/a.html': '<title>Cold brew</title><nav><h2>Gift cards</h2></nav><p>It is slow.',
  '/b.html': '<header><h1>Cold brews</h1></header><p>It is sweet.',
  '/c.html': ROASTING,
  '/c.html?copy': ROASTING,
  '/c.html?again': ROASTING,
  '/hidden.html': '<title>Staff rota</title><meta name=robots content=noindex>',
  '/gone.html': { status: 404, body: '<title>Lost parcels</title>' },
};

let rival, ours, theirs, path, report;
beforeAll(async () => {
  using site = await serveSite({ '/': '<title>Roasting</title>' });
  rival = await serveSite({ '/': anchors(Object.keys(THEIRS)), ...THEIRS });
  [ours, theirs] = await Promise.all([api.crawl(site), api.crawl(rival)]);
  path = `/crawls/${ours.id}/gaps?competitors=`;
  report = await api.ok('GET', path + theirs.id);
  return () => rival[Symbol.dispose]();
});

it('counts only indexable pages, and one of each set of copies', () => {
  const name = new URL(rival.origin).host;
  expect(report).toMatchObject({
    competitors: [{ name, pages: 4, partial: false }],
    totals: { missing: 1, thin: 0 },
    warnings: [],
  });
  expect(report.gaps).toMatchObject([
    {
      topic: 'cold brew',
      reason: `You have no page on this; ${name} has 2.`,
      found_in: ['title'],
      site: { pages: 0, examples: [] },
      competitors: [
        {
          crawl_id: theirs.id,
          examples: [{ url: rival.url('/a.html'), title: 'Cold brew' }, { url: rival.url('/b.html') }],
        },
      ],
    },
  ]);
});

it('filters and pages', async () => {
  for (const more of ['kind=thin', 'offset=1'])
    expect(await api.ok('GET', `${path}${theirs.id}&${more}`)).toEqual({ ...report, gaps: [] });
});

it('refuses competitors that cannot be compared', async () => {
  const refusal = async (ids) => (await api.send('GET', path + ids)).json.message;
  expect(await refusal('example.com')).toContain('must be ids with commas');
  expect(await refusal(ours.id)).toContain('must differ from the site');
  expect(await refusal('11,12,13,14,15,16')).toContain('from 1 to 5');
  expect(await refusal('99')).toBe('There is no crawl 99.');
});

it.each([
  ["is another user's", { ownerId: 99 }, /^There is no crawl/],
  ['is archived before its topics are read', { hasProfile: false, shelf: 'archived' }, /are archived/],
  ['could not be read', { hasProfile: false, profileFailedAt: Date.now() }, /Try again after an hour/],
])('refuses a competitor that %s', async (_, changes, message) => {
  const [{ table }, id] = [api.store, Number(theirs.id)];
  const { ownerId } = await CRAWLS.find(table, id);
  await updateCrawl(table, id, changes);
  const { json } = await api.send('GET', path + id);
  await updateCrawl(table, id, { ownerId, hasProfile: true, shelf: 'live', profileFailedAt: 0 });
  expect(json.message).toMatch(message);
});

it('keeps to its limits, with titles alone for the further pages', async () => {
  const crawl = await CRAWLS.find(api.store.table, Number(theirs.id));
  const { texts, isPartial } = await readTexts(api.ports, crawl, { ...LIMITS, pages: 3, bodies: 2 });
  expect(isPartial).toBe(true);
  expect(texts.map(({ blocks }) => blocks.map(({ text }) => text))).toEqual([[], ['It is slow.'], ['Cold brews']]);
});

it('gives the same through MCP, and through the command with --remote', async () => {
  await using mcp = await overHttp(api.url, ADMIN_SECRET);
  const { results, ...head } = await mcp.ok('find_content_gaps', {
    crawl_id: Number(ours.id),
    competitors: [Number(theirs.id)],
  });
  expect({ ...head, gaps: results }).toEqual({ ...report, images: [] });

  const args = ['gaps', ours.id, theirs.id, '--json', '--remote', api.url];
  expect(JSON.parse((await startCommand(api.folder, args, { GOSSAMER_TOKEN: ADMIN_SECRET }).ended).stdout)).toEqual(
    report,
  );
});

it('has the command crawl a competitor that is given by its URL', async () => {
  const { code, stdout, stderr } = await runCommand(
    api.folder,
    'gaps',
    ours.id,
    rival.url('/'),
    '--speed',
    'max',
    '--data',
    '.',
  );
  expect(stderr).toContain('up to 500 pages');
  expect(stdout).toContain(`1. cold brew  missing\n   ${report.gaps[0].reason}\n   Theirs: ${rival.url('/a.html')}`);
  expect(code).toBe(0);
});

it('calls a folder by its name, and not by the port that served it', () => {
  const text = '127.0.0.1:4217 has 4. Theirs: http://127.0.0.1:4217/tents/ Yours: http://127.0.0.1:42177/';
  expect(withFolders(text, new Map([['127.0.0.1:4217', './rival/']]))).toBe(
    './rival has 4. Theirs: ./rival/tents/ Yours: http://127.0.0.1:42177/',
  );
});
