import { buffer } from 'node:stream/consumers';
import { beforeAll, describe, expect, it } from 'vitest';
import { ZipFile } from 'yazl';
import { ADMIN_SECRET, field, useServer } from '../support/api.ts';
import { runCommand, startCommand } from '../support/command.ts';
import { until } from '../support/site.ts';
import { rankingsOf, sumOf } from './support.ts';

const api = useServer();
const fresh = async () => rankingsOf(api, (await api.prepare('https://shop.test/')).project);
const [HOME, BOOTS] = ['https://shop.test/', 'https://shop.test/boots'];

const FLAT = `Date,Query,Page,Device,Clicks,Impressions,CTR,Position
2026-03-01,boots,${BOOTS},MOBILE,10,"1,000",1%,2
2026-03-01,boots,${HOME},DESKTOP,0,10,0%,40
2026-03-01,=acme,${HOME},MOBILE,30,90,33%,1
2026-03-02,boots,${BOOTS},MOBILE,5,3000,0.2%,6
`;

function zipOf(files) {
  const zip = new ZipFile();
  for (const [name, text] of Object.entries(files)) zip.addBuffer(Buffer.from(text), name);
  zip.end();
  return buffer(zip.outputStream);
}

describe('the ranking performance API', () => {
  let shop;
  beforeAll(async () => {
    shop = await fresh();
    expect(await shop.clicksBy(['url'])).toEqual([]);
    await shop.upload('flat.csv', FLAT);
  });

  it('lists its fields under both prefixes', async () => {
    const { fields } = (await api.request('GET', `${shop.data}/fields`)).json;
    const named = (wanted) => fields.find(({ name }) => name === wanted);
    expect(named('device')).toMatchObject({ type: 'enum', agg_dimension: true, agg_metric_methods: ['cardinality'] });
    expect(named('date').type).toBe('date');
    const having = (method) => fields.flatMap((one) => (one.agg_metric_methods.includes(method) ? one.name : []));
    expect([having('ctr'), having('weighted_average')]).toEqual([['clicks'], ['position']]);
    expect((await api.request('GET', `${shop.data.replace('/search', '')}/fields`)).json).toEqual({ fields });
  });

  it('weighs by impressions, and filters and sorts by aliases', async () => {
    const { json } = await shop.ask({
      fields: ['query'],
      oql: field('date', 'lt', '2026-04-01'),
      value: [
        { field: 'position', method: 'weighted_average', alias: 'place' },
        { field: 'clicks', method: 'ctr', alias: 'rate' },
        { field: 'url', method: 'cardinality' },
      ],
      sort: { field: 'place', order: 'desc' },
    });
    const rows = [
      ['boots', expect.closeTo(20_400 / 4010), expect.closeTo(15 / 4010, 6), 2],
      ['=acme', 1, expect.closeTo(1 / 3), 1],
    ];
    expect(json).toEqual({ aggs: [{ cols: ['query', 'place', 'rate', 'url:cardinality'], rows }] });
    const post_aggs_oql = field('impressions', 'lt', 2000);
    const sort = [{ field: 'impressions', order: 'desc' }];
    const small = await shop.rows({ fields: ['url'], value: [sumOf('impressions')], post_aggs_oql, sort, limit: 1 });
    expect(small).toEqual([[HOME, 100]]);
    expect(await shop.rows({ oql: field('date', 'between', ['2026-03-01', '2026-03-02']) })).toEqual([[3]]);
  });

  it.each([
    [{ value: [{ field: 'clicks', method: 'weighted_average' }] }, 'clicks has no method "weighted_average"'],
    [{ fields: ['url'], value: [{ ...sumOf('clicks'), alias: 'URL' }] }, 'alias must differ'],
    [{ fields: ['url'], value: [sumOf('clicks')], post_aggs_oql: field('url', 'has_value') }, 'they are clicks'],
    [{ oql: field('date', 'lt', 'March') }, 'a date such as'],
  ])('refuses %j', async (query, message) => {
    expect(await shop.ask(query)).toMatchObject({ status: 400, json: { message: expect.stringContaining(message) } });
  });

  it('exports buckets as a job, given a filter on dates', async () => {
    const request = {
      fields: [{ name: 'query' }],
      value: [{ field: 'url', method: 'cardinality', alias: 'pages' }, sumOf('clicks')],
      post_aggs_oql: field('pages', 'gt', 0),
    };
    const order = (oql, more) =>
      api.request('POST', `${shop.data}/async-export`, { request: { ...request, oql }, ...more });
    const fileOf = async (more) => {
      const { data_export } = (await order(field('date', 'gte', '2026-03-01'), more)).json;
      expect(data_export).toMatchObject({ data_type: 'keyword', status: 'REQUESTED', target: 'download_center' });
      const { headers } = await api.send('GET', `/account/data_exports/${data_export.id}/file`);
      return (await fetch(new URL(headers.get('location'), api.url))).text();
    };
    expect((await order(undefined, { output_format: 'csv' })).json.message).toMatch('must have a filter on date');
    expect(await fileOf({ output_format: 'csv', output_format_parameters: { csv_delimiter: '\t' } })).toBe(
      "query\tpages\tclicks\n'=acme\t1\t30\nboots\t2\t15\n",
    );
    expect(await fileOf({ output_format: 'json' })).toMatch(/^\{"query":"=acme","pages":1,"clicks":30\}\n/);
  });

  it("is the command's too", async () => {
    const args = ['--rankings', shop.project.id, '--group-by', 'date', '--value', 'clicks:sum', '--format', 'jsonl'];
    expect((await runCommand(api.folder, 'query', '--data', '.', ...args)).stdout).toBe(
      '{"date":"2026-03-01","clicks:sum":40}\n{"date":"2026-03-02","clicks:sum":5}\n',
    );
  });

  it('holds a keyword to its leading page, and raises an alert', async () => {
    await api.ok('POST', `${shop.path}/keywords`, { keywords: ['boots'] });
    const alert = await until(async () => (await api.ok('GET', `${shop.path}/alerts`)).alerts[0]);
    expect(alert.message).toBe('“boots” lost 4 places, from 2 to 6, on 2026-03-02.');
    const untrack = ['rankings', 'untrack', 'Boots', '--project', shop.project.id, '--remote', api.url];
    expect((await startCommand(api.folder, untrack, { GOSSAMER_TOKEN: ADMIN_SECRET }).ended).code).toBe(0);
    expect(await api.ok('GET', `${shop.path}/keywords`)).toEqual({ keywords: [] });
  });
});

describe('a file', () => {
  it('counts a day once, as the newest file has it, until that is deleted', async () => {
    const shop = await fresh();
    await shop.upload('flat.csv', FLAT);
    const german = `Datum;Suchanfrage;Seite;Klicks;Impressionen;Position\r\n02.03.2026;Boots;/boots;1.200;3.000;6,5\r\n02.03.2026;Boots;/boots;1.200;3.000;6,5\r\nbald;x;/;1;1;1\r\n`;
    const file = await shop.upload('neu.csv', Buffer.from(`\ufeff${german}`, 'utf16le'));
    expect(file).toMatchObject({ valid_lines: 1, detailed_invalid_lines: { duplicate: 1, invalid_date: 1 } });
    expect(await shop.rows({ fields: ['date'], value: ['clicks:sum', 'position:max'] })).toEqual([
      ['2026-03-01', 40, 40],
      ['2026-03-02', 1200, 6.5],
    ]);
    await api.ok('DELETE', `/projects/${shop.project.id}/ranking_files/${file.id}`);
    expect(await shop.clicksBy([])).toEqual([[45]]);
  });

  const FIGURES = 'Clicks,Impressions,CTR,Position';
  const QUERIES = `Top queries,${FIGURES}\nboots,6,60,10%,3\ntotal,1,20,5%,9\n`;

  it("answers each question from one of the tables of Search Console's own export", async () => {
    const shop = await fresh();
    const zip = await zipOf({
      'Queries.csv': QUERIES,
      'Pages.csv': `Top pages,${FIGURES}\n${BOOTS},8,90,9%,4\n${HOME},3,30,10%,2\n`,
      'Devices.csv': `Device,${FIGURES}\nMobile,10,100,10%,4\n`,
      'Search appearance.csv': `Search Appearance,${FIGURES}\nVideos,1,2,50%,1\n`,
      'Chart.csv': `Date,${FIGURES}\n2026-03-01,4,50,8%,4\n2026-03-02,0,0,,\n2026-03-03,6,50,12%,4\n`,
      'Filters.csv': 'Filter,Value\nSearch type,Web\nDate,Last 7 days\nCountry,France\n',
    });
    expect((await shop.upload('export.zip', zip)).notes.join()).toMatch(
      /totals are dated 2026-03-03.*\(Country: France\)/,
    );
    await shop.upload('again.zip', zip);
    const since = (day) => field('date', 'gte', day);
    expect([await shop.clicksBy([]), await shop.clicksBy([], since('2026-03-02'))]).toEqual([[[10]], [[6]]]);
    expect((await shop.clicksBy(['query'], since('2026-03-01'))).flat()).toEqual(['boots', 6, 'total', 1]);
    expect((await shop.clicksBy(['url'])).flat()).toEqual([HOME, 3, BOOTS, 8]);
    expect(await shop.clicksBy([], field('urlpath', 'equals', '/boots'))).toEqual([[8]]);
    expect([await shop.clicksBy(['query'], since('2026-03-02')), await shop.clicksBy(['query', 'url'])]).toEqual([
      [],
      [],
    ]);

    await shop.upload('later.csv', QUERIES.replace(',3\n', ',7.5\n'), { from: '2026-03-02', to: '2026-03-09' });
    await api.ok('POST', `${shop.path}/keywords`, { keywords: ['boots'] });
    expect((await api.ok('GET', `${shop.path}/keywords`)).keywords).toMatchObject([
      { date: '2026-03-09', change: -4.5 },
    ]);
  });

  it('is refused with its cause', async () => {
    const shop = await fresh();
    for (const [text, options, cause] of [
      [QUERIES, {}, 'set the options from and to'],
      [QUERIES, { from: '2026-02-30', to: '2026-03-09' }, 'days of the calendar'],
      [FLAT, { from: '2026-03-01', to: '2026-03-09' }, 'have their own dates'],
      ['Top queries,Last 7 days Clicks,Previous 7 days Clicks\nboots,1,2\n', {}, 'compares two periods'],
      ['Name,Price\nboots,80\n', {}, 'It has the headings "Name, Price"'],
      ['Date,Query,Clicks\n01/02/2026,boots,1\n', {}, 'date_order'],
    ])
      expect((await shop.upload('a.csv', text, options)).error_message).toContain(cause);
    expect((await shop.settled()).data.days).toBe(0);
  });
});
