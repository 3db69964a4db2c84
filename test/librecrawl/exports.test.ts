import { load } from 'cheerio';
import { parse } from 'csv-parse/sync';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { useServer } from '../support/api.ts';
import { serveSite } from '../support/site.ts';
import { decoded, signedIn } from './client.ts';

const api = useServer({ capacity: { maxLanes: 2, analysisThreads: 1, inlineExportCells: 300 } });
const TITLE = '=1+1 "Ünï", </title & more;@x';

let site, script, status;
beforeAll(async () => {
  site = await serveSite({
    '/': `<title>${TITLE.replace('<', '&lt;')}</title><meta property='og:"><x' content="a\u0001b"><h2>One</h2><h2>Two</h2>
      <img src="/a.png"><a href="/admin/page">Admin</a><a href="https://example.com/">Out</a>`,
    '/admin/page': 'No title',
  });
  script = await signedIn(api);
  status = await script.crawl(site, { issueExclusionPatterns: '*/admin/*' });
});
afterAll(() => site[Symbol.dispose]());

const exported = (format, fields, localData) => script.post('export_data', { format, fields, localData });

it('flattens values in CSV, and keeps formulas as text', async () => {
  const file = await exported('csv', ['title', 'h2', 'images', 'og_tags', 'status_code', 'constructor']);
  expect(file).toMatchObject({
    mimetype: 'text/csv',
    filename: expect.stringMatching(/^librecrawl_export_\d{8}_\d{6}\.csv$/),
  });
  expect(parse(decoded(file), { columns: true })[0]).toEqual({
    title: `'=1+1 "Ünï", </title & more;'@x`,
    h2: 'One, Two',
    images: '1 images',
    og_tags: JSON.stringify(status.urls[0].og_tags),
    status_code: '200',
    constructor: '',
  });
});

it('keeps structure in JSON and XML, and crawled text as text', async () => {
  const fields = ['title', 'h2', 'og_tags', 'response_time_ms'];
  const json = JSON.parse(decoded(await exported('json', fields)));
  const { h2, og_tags, response_time } = status.urls[0];
  expect(json).toMatchObject({ total_urls: 2, fields, data: json.urls });
  expect(json.urls[0]).toEqual({ title: TITLE, h2, og_tags, response_time_ms: response_time });
  const page = load(decoded(await exported('xml', fields)), { xml: true })('crawl_data > urls > url').first();
  expect(page.children('title').text()).toBe(TITLE);
  expect(page.find('h2 > item')).toHaveLength(2);
  expect([page.find('og_tags > item').attr('name'), page.find('og_tags').text()]).toEqual(['og:"><x', 'a\ufffdb']);
});

it('gives links and issues files of their own, without the excluded issues', async () => {
  const { files } = await exported('json', ['url', 'issues_detected', 'links_detailed']);
  expect(files.map(({ filename }) => filename.split('_')[0])).toEqual(['urls', 'links', 'issues']);
  const [, links, issues] = files.map((file) => JSON.parse(decoded(file)));
  expect(links).toEqual(status.links);
  expect(issues).toMatchObject({ total_urls_with_issues: 1, issues_by_url: { [site.url('/')]: status.issues } });
  expect(issues.all_issues).toEqual(status.issues);
});

it("exports the client's own rows", async () => {
  const issues = [{ url: 'https://example.com/', issue: 'Mine' }];
  expect(decoded(await exported('csv', ['url', 'issue'], { issues }))).toBe(
    'url,issue\r\nhttps://example.com/,Mine\r\n',
  );
  const local = {
    urls: [{ url: 'a', score: -1, deep: JSON.parse(`${'['.repeat(50)}${']'.repeat(50)}`) }],
    links: [],
    issues,
  };
  const { files } = await exported('xml', ['score', 'deep', 'issues_detected'], local);
  expect(files.map(decoded)).toEqual([expect.stringContaining('<score>-1</score>'), expect.stringContaining('>Mine<')]);
});

it('streams each list, with a row for each item', async () => {
  const { headers, text } = await script.send('GET', 'export_stream?format=csv&type=links&fields=url');
  expect(headers.get('content-disposition')).toMatch(/^attachment; filename="librecrawl_links_[\d_]+\.csv"$/);
  expect(parse(text, { columns: true }).at(-1)).toMatchObject({ is_internal: 'No', target_status: 'Not crawled' });
  for (const type of ['links', 'issues'])
    expect(await script.get(`export_stream?format=json&type=${type}`)).toMatchObject({
      data: status[type],
      [`total_${type}`]: status[type].length,
    });
  expect(parse(await script.get('export_stream?fields=title'))).toHaveLength(3);
});

it('refuses what it cannot export, with the cause', async () => {
  const refusal = (body) => script.refusal('POST', 'export_data', { format: 'csv', fields: ['url'], ...body });
  expect(await refusal({ fields: undefined })).toBe('400 Missing required fields: format, fields');
  expect(await refusal({ format: 'xlsx' })).toBe('400 Invalid format. Must be csv, json, or xml');
  expect(await refusal({ fields: ['a><b'] })).toMatch(/^400 fields.0 must be/);
  expect(await refusal({ localData: { urls: [] } })).toBe('400 No crawl data available to export');
  expect(await refusal({ localData: { urls: [1] } })).toBe('400 localData.urls.0 must be an object.');
  expect(await refusal({ localData: { urls: [{ url: 'x'.repeat(5.5e6) }] } })).toMatch(/^413 .* 5 MB/);
  const deep = `{"format": "json", "fields": ["a"], "localData": {"urls": [{"a": ${'['.repeat(1e5)}${']'.repeat(1e5)}}]}}`;
  expect(await script.refusal('POST', 'export_data', deep)).toMatch(/^400 .* 100 levels/);
  const many = Array.from({ length: 200 }, (_, at) => `f${at}`);
  expect(await script.refusal('GET', `export_stream?fields=${many}`)).toMatch(/^413 .* 300 cells/);
});
