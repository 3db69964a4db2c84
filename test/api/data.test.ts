import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { beforeAll, describe, expect, it } from 'vitest';
import { TABLE_NAMES } from '../../shared/query/catalogue.ts';
import { Database } from '../../shared/query/database.ts';
import { field, useServer } from '../support/api.ts';
import { anchors, serveSite } from '../support/site.ts';

const api = useServer();
const product = (name, price, tags) =>
  `<title>${name}</title><meta charset=utf-8><b class=price>${price}</b>${tags.map((tag) => `<h2>${tag}</h2>`).join('')}${anchors('/')}`;
let crawl;
let site;
const at = (path) => `/data/crawl/${crawl.id}/${path}`;
const aggregate = async (query, type = 'pages') =>
  (await api.ok('POST', at(`${type}/aggs`), { aggs: [query] })).aggs[0];
const pathsOf = async (query) =>
  (await api.pages(crawl, { fields: ['urlpath'], ...query })).map(({ urlpath }) => urlpath);

beforeAll(async () => {
  site = await serveSite({
    '/': `<title>Home</title><meta property=og:title content=Home>${anchors('/shop/a', '/shop/b', '/shop/c', '/gone')}<script type=application/ld+json>{broken\nover lines</script>`,
    '/shop/a': product('Boots; "warm"', '€10', ['winter', 'shoes']),
    '/shop/b': product('=SUM(A1),+2', '€20', ['winter', 'winter']),
    '/shop/c': `${product('Käse', '€1,260.00', [])}<p itemscope itemtype=https://schema.org/Product><i itemprop=name>Käse</i>`,
  });
  crawl = await api.crawl(site, { custom_fields: [{ name: 'price', css: '.price', type: 'number' }] });
  return () => site[Symbol.dispose]();
});

describe('a search', () => {
  it('sorts with empty values last, and pages without overlap', async () => {
    expect(await pathsOf({ sort: [{ field: 'custom_price', order: 'desc' }] })).toEqual([
      '/shop/c',
      '/shop/b',
      '/shop/a',
      '/',
      '/gone',
    ]);
    const pages = await Promise.all([0, 2, 4].map((offset) => pathsOf({ sort: 'status_code:asc', offset, limit: 2 })));
    expect(pages).toEqual([['/', '/shop/a'], ['/shop/b', '/shop/c'], ['/gone']]);
  });

  it('gives each type of field as JSON, and finds a row again by what it showed', async () => {
    const [home] = await api.pages(crawl, {
      fields: ['og_tags', 'h2', 'fetch_date', 'size_bytes', 'custom_price'],
      limit: 1,
    });
    expect(home).toEqual({
      og_tags: { 'og:title': 'Home' },
      h2: [],
      fetch_date: expect.stringMatching(/^\d{4}\/\d\d\/\d\d [\d:]{8} UTC$/),
      size_bytes: expect.any(Number),
      custom_price: null,
    });
    expect(await pathsOf({ oql: field('fetch_date', 'equals', home.fetch_date) })).toContain('/');
  });

  it('gives other types under both keys', async () => {
    const { urls, links } = await api.ok('POST', at('links'), {
      fields: ['juice'],
      oql: field('target_status', 'equals', '404'),
    });
    expect([urls, links]).toEqual([[{ juice: 0.25 }], [{ juice: 0.25 }]]);
    const { structured_data } = await api.ok('GET', at('structured_data'));
    expect(structured_data.at(-1)).toMatchObject({ format: 'microdata', content: '{"@type":"Product","name":"Käse"}' });
  });

  it.each(TABLE_NAMES)('can do with each field of %s all that /fields promises', { tags: ['slow'] }, async (type) => {
    const { fields } = await api.ok('GET', at(`${type}/fields`));
    const sample = ({ type, values }) => values?.[0] ?? (type === 'bool' ? true : '1');
    for (const one of fields) {
      const or = one.actions.map((action) =>
        field(one.name, action, /between|one_of/.test(action) ? [sample(one), sample(one)] : sample(one)),
      );
      await api.ok('POST', at(type), {
        fields: [one.name],
        oql: { or },
        sort: one.can_sort ? [{ field: one.name }] : [],
      });
      await aggregate(
        {
          fields: one.agg_dimension ? [one.name] : [],
          value: one.agg_metric_methods.map((method) => `${one.name}:${method}`),
        },
        type,
      );
    }
  });

  it.each([
    [{ fields: ["url FROM read_text('/etc/passwd') --"] }, "url FROM read_text('/etc/passwd') --"],
    [{ sort: [{ field: 'h2' }] }, 'h2'],
    [{ limit: 10_001 }, 'limit'],
    [{ file_type: 'json' }, 'file_type'],
    [{ query: {} }, 'query'],
  ])('refuses %j by name', async (body, name) => {
    expect(await api.send('POST', at('pages'), body)).toMatchObject({ status: 400, json: { fields: [{ name }] } });
  });

  it('knows only its own tables', async () => {
    for (const type of ['responses', '..%2F..%2F1']) expect((await api.send('POST', at(type))).status).toBe(404);
  });
});

describe('an aggregate', () => {
  it('measures with every method', async () => {
    const methods = ['min', 'max', 'avg', 'sum', 'median', 'stddev', 'value_count', 'cardinality', 'percentiles'];
    const { rows } = await aggregate({ value: ['count', ...methods.map((method) => `custom_price:${method}`)] });
    expect(rows).toEqual([
      [
        5,
        10,
        1260,
        430,
        1290,
        20,
        expect.closeTo(586.91, 1),
        3,
        3,
        expect.objectContaining({ 25: 15, 50: 20, 75: 640 }),
      ],
    ]);
  });

  it('counts a page once in each bucket of a list, and in none without a value', async () => {
    expect(await aggregate({ name: 'tags', fields: [{ name: 'h2' }] })).toEqual({
      name: 'tags',
      cols: ['h2', 'count'],
      rows: [
        ['shoes', 1],
        ['winter', 2],
      ],
    });
    expect((await aggregate({ value: ['h2:value_count', 'h2:cardinality'] })).rows).toEqual([[2, 2]]);
    expect(
      (await aggregate({ fields: ['depth', 'status_code'], sort: { field: 'count', order: 'desc' }, limit: 2 })).rows,
    ).toEqual([
      [2, 200, 3],
      [1, 200, 1],
    ]);
  });

  it('keeps the order of ranges, which may overlap or be empty', async () => {
    const ranges = [
      { name: 'dear', from: 20 },
      { name: 'free', to: 1 },
      { name: 'cheap', from: '10', to: 21 },
    ];
    expect(
      (await aggregate({ fields: [{ name: 'custom_price', ranges }], value: ['count', 'custom_price:max'] })).rows,
    ).toEqual([
      ['dear', 2, 1260],
      ['free', 0, null],
      ['cheap', 2, 20],
    ]);
    expect(
      (await aggregate({ fields: [{ name: 'nb_inlinks_range', ranges: [{ name: 'many', from: 2 }] }] })).rows,
    ).toEqual([['many', 1]]);
  });

  it.each([[{ value: 'title:avg' }], [{ fields: [{ name: 'title', ranges: [{ name: 'a' }] }] }]])(
    'refuses %j by name',
    async (query) => {
      expect((await api.send('POST', at('pages/aggs'), { aggs: [query] })).json.fields[0].name).toBe('title');
    },
  );
});

describe('an export', () => {
  it('is CSV with semicolons, a line for each row, and no formula', async () => {
    const { text, headers } = await api.send('POST', at('pages?export=true'), {
      fields: ['title', 'h2'],
      oql: field('urlpath', 'startswith', '/shop'),
    });
    expect([headers.get('content-type'), parse(text, { delimiter: ';' })]).toEqual([
      'text/csv; charset=utf-8',
      [
        ['title', 'h2'],
        ['Boots; "warm"', 'winter | shoes'],
        ["'=SUM(A1),'+2", 'winter | winter'],
        ['Käse', ''],
      ],
    ]);
    expect(
      (await api.send('POST', at('structured_data'), { export: ['true'], fields: ['content'], limit: [1] })).text,
    ).toBe('content\n{broken over lines\n');
  });

  it('is JSON Lines or Parquet with the values unchanged', async () => {
    const query = { fields: ['title'], sort: ['title:asc'], export: true };
    const lines = (await api.send('POST', at('pages'), { ...query, file_type: 'json' })).text
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(lines[0]).toEqual({ title: '=SUM(A1),+2' });
    const { download_url } = await api.exported({
      data_type: 'page',
      resource_id: crawl.id,
      output_format: 'parquet',
      fields: query.fields,
      sort: query.sort,
    });
    const path = join(api.folder.path, 'export.parquet');
    writeFileSync(path, Buffer.from(await (await fetch(download_url)).arrayBuffer()));
    await using database = await Database.open(api.ports.capacity);
    expect(await database.rows(`FROM '${path}'`)).toEqual(lines);
  });

  it('of no rows is only a header', async () => {
    expect(
      (await api.send('POST', at('links?export=true'), { fields: ['origin', 'target'], oql: { or: [] } })).text,
    ).toBe('origin;target\n');
  });
});

describe('a segmentation', () => {
  const groups = [
    { name: "=Dear 'ones'", oql: field('custom_price', 'gt', 15) },
    { name: 'Shop', oql: field('urlpath', 'startswith', '/shop/') },
  ];

  it('puts each page of an earlier crawl in its first group, as a field like any other', async () => {
    const path = `/projects/${crawl.project_id}/page_group_lists`;
    const { id, field: name } = (await api.ok('POST', path, { page_group_list: { name: 'Sections', groups } }))
      .page_group_list;
    expect((await aggregate({ fields: [name] })).rows).toEqual([
      ["=Dear 'ones'", 2],
      ['Other', 2],
      ['Shop', 1],
    ]);
    expect(await pathsOf({ oql: field('page_group', 'not_equals', 'Other'), sort: [`${name}:desc`] })).toEqual([
      '/shop/a',
      '/shop/b',
      '/shop/c',
    ]);

    const header = async (more) => {
      const { download_url } = await api.exported({
        data_type: 'page',
        resource_id: crawl.id,
        output_format: 'csv',
        ...more,
      });
      return parse(await (await fetch(download_url)).text(), { delimiter: ';', columns: true }).at(-1);
    };
    expect([name in (await header({})), (await header({ include_all_page_group_lists: true }))[name]]).toEqual([
      false,
      "'=Dear 'ones'",
    ]);

    await api.ok('PUT', `${path}/${id}`, { page_group_list: { name: 'Sections', groups: groups.slice(1) } });
    expect((await aggregate({ fields: [name] })).rows).toEqual([
      ['Other', 2],
      ['Shop', 3],
    ]);
    await api.ok('DELETE', `${path}/${id}`);
    expect((await api.send('POST', at('pages'), { fields: [name] })).status).toBe(400);
  });

  it('is refused with a bad filter', async () => {
    const page_group_list = { name: 'Bad', groups: [{ name: 'A', oql: field('colour', 'equals', 1) }] };
    expect(
      (await api.send('POST', `/projects/${crawl.project_id}/page_group_lists`, { page_group_list })).json.fields[0]
        .name,
    ).toBe('colour');
  });
});
