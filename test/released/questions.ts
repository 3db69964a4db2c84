import { ADMIN_SECRET, field } from '../support/api.ts';

/** These differ from one asking to the next, or are prices and wording that a later release may change. */
const UNSTABLE = new Set(['timestamp', 'estimated_aws_cost_usd', 'why', 'fix', 'message']);

const rest = (path, body, as = 'owner') => ({ as, path: `/api/v2${path}`, body });
const tool = (name, given) => ({
  as: 'owner',
  path: '/mcp',
  body: { jsonrpc: '2.0', id: 1, method: 'tools/call', params: { name, arguments: given } },
});

/** What a release is asked about its store, through each door. A question with a body is a POST. */
export async function questionsFor(api, { project, earlier, later, comparison, paused }, tables) {
  const everyRow = async (table) => {
    const { fields } = await api.ok('GET', `/data/${table}/fields`);
    const shown = fields.filter((one) => one.can_display).map(({ name }) => name);
    return rest(`/data/${table}`, { fields: shown, limit: 1000 });
  };
  const graphql = `{ me { username } getCrawl(id: ${later}) { statusEnum crawlUrls(first: 20) { nodes { url pageTitle } } } }`;
  return [
    rest('/users', undefined, 'admin'),
    ...['', '/tokens', '/secrets', '/logins'].map((part) => rest(`/account${part}`)),
    ...['', '/crawl_configs', '/scheduled_crawls', '/page_group_lists', '/trends', '/rankings/keywords'].map((part) =>
      rest(`/projects/${project}${part}`),
    ),
    rest('/projects', undefined, 'reader'),
    rest('/projects', { project: { name: 'Refused', start_url: 'https://seeds.test/' } }, 'reader'),
    rest(`/crawls/${later}`, undefined, 'other'),
    ...['', '/summary', '/alerts', '/search?q=shade', '/search?q=cafe'].map((part) => rest(`/crawls/${later}${part}`)),
    rest(`/crawls/${earlier}/response?url=${(await api.ok('GET', `/projects/${project}`)).project.start_url}`),
    ...['', '/progress'].map((part) => rest(`/crawls/${paused}${part}`)),
    ...(await Promise.all(tables.map((table) => everyRow(`crawl/${later}/${table}`)))),
    rest(`/data/crawl/${earlier}/pages`, { fields: ['url', 'title'], oql: field('status_code', 'equals', 200) }),
    rest(`/data/crawl/${earlier}/pages/aggs`, { aggs: [{ fields: [{ name: 'status_code' }] }] }),
    rest(`/crawl_over_crawls/${comparison}`),
    rest(`/data/crawl_over_crawl/${comparison}/pages`, { fields: ['url', 'previous_title', 'current_title'] }),
    await everyRow(`crawl_over_crawl/${comparison}/issues`),
    { as: 'owner', path: '/graphql', body: { query: graphql } },
    tool('query_table', { crawl_id: Number(earlier), table: 'pages', fields: ['url', 'status_code'] }),
    { as: 'stranger', path: `/api/sites/${project}/search?q=fronds` },
    ...['/api/crawls/list', '/api/get_settings', '/settings'].map((path) => ({ as: 'owner', path })),
    { command: ['query', 'links', '--fields', 'origin,target,target_status', '--format', 'jsonl'] },
  ];
}

/** Asks a server, or the command on that server's data folder. */
export async function ask({ build, api, data, tokens }, { as, path, body, command }) {
  const parse = (text) => JSON.parse(text, (key, value) => (UNSTABLE.has(key) ? undefined : value));
  if (command) return (await build.run(...command, '--data', data)).stdout.match(/.+/g).map(parse);
  const client = api.as({ ...tokens, admin: ADMIN_SECRET }[as]);
  if (path === '/mcp') return parse((await callMcp(client, body)).content[0].text);
  const { status, text } = await client.request(body ? 'POST' : 'GET', path, body);
  return { status, json: parse(text) };
}

export async function callMcp(client, message) {
  const { json, text } = await client.request('POST', '/mcp', message, {
    accept: 'application/json, text/event-stream',
  });
  return (json ?? JSON.parse(text.slice(text.indexOf('{')))).result;
}
