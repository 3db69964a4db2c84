import { buildClientSchema, getIntrospectionQuery, isEnumType, isInputObjectType, isRequiredArgument } from 'graphql';
import { LOOPBACK, temporaryFolder } from '../../support/basics.ts';
import { callMcp } from '../questions.ts';
import { schemaLines } from './json-schema.ts';

/** No caller sees the name of a parameter in a path. */
const unnamed = (path) => path.replace(/\{\w+\}|:\w+/g, '{}');

/** Lists what the server says of itself: REST's keys, the tables' fields, GraphQL's types and MCP's tools. */
export async function doorLines(api, ids, tables) {
  const sources = [restLines(api), fieldLines(api, ids, tables), graphqlLines(api), mcpLines(api)];
  return (await Promise.all(sources.map((source) => Array.fromAsync(source)))).flat();
}

/** Only the REST door describes itself, so the routes of all are read from a server in this process. */
export async function routeLines(build) {
  const [{ startServer }, { openStore }] = await Promise.all(
    ['server', 'store'].map((name) => build.load(`dist/local/${name}.js`)),
  );
  using folder = temporaryFolder();
  using store = openStore(folder.path);
  await using server = await startServer(store, { port: 0, reach: LOOPBACK, onFault: console.error });
  return server.routes
    .filter(({ path }) => path !== '/*')
    .map(({ method, path }) => `route ${method} ${unnamed(path)}`);
}

/** The crawl settings are among these, as the schema `CrawlSettings`. */
async function* restLines(api) {
  const { paths, components } = await api.ok('GET', '/openapi.json');
  const jsonOf = (part) => part?.content?.['application/json']?.schema;
  const operations = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => [`rest ${method.toUpperCase()} ${unnamed(path)}`, operation]),
  );
  for (const [at, { parameters, requestBody, responses }] of operations) {
    yield at;
    for (const { name, required, schema } of parameters.filter((parameter) => parameter.in === 'query')) {
      yield* schemaLines(`${at} ?${name}`, schema, true);
      if (required) yield `${at} requires ?${name}`;
    }
    if (jsonOf(requestBody)) yield* schemaLines(`${at} takes`, jsonOf(requestBody), true);
    for (const [status, reply] of Object.entries(responses))
      if (status !== 'default') yield* schemaLines(`${at} gives ${status}`, jsonOf(reply), false);
  }
  for (const [name, schema] of Object.entries(components.schemas)) yield* schemaLines(`schema ${name}`, schema, false);
}

async function* fieldLines(api, { project, later, comparison }, tables) {
  const datasets = [
    ...tables.map((table) => [`crawl/${later}`, table]),
    ...['pages', 'issues'].map((table) => [`crawl_over_crawl/${comparison}`, table]),
    ...['ranking_performance', 'log_monitoring/events', 'log_monitoring/pages', 'log_monitoring/pages/days'].map(
      (table) => [`project/${project}`, table],
    ),
  ];
  for (const [owner, table] of datasets) {
    for (const { name, type, arity } of (await api.ok('GET', `/data/${owner}/${table}/fields`)).fields)
      yield `field ${owner.split('/')[0]}/${table} ${name}: ${arity === 'many' ? 'list of ' : ''}${type}`;
  }
}

async function* graphqlLines(api) {
  const { json, text } = await api.request('POST', '/graphql', {
    query: getIntrospectionQuery({ inputValueDeprecation: true }),
  });
  if (!json?.data) throw new Error(`GraphQL does not describe itself: ${text}`);
  for (const type of Object.values(buildClientSchema(json.data).getTypeMap())) {
    if (type.name.startsWith('__')) continue;
    const at = `graphql ${type.name}`;
    yield at;
    if (isEnumType(type)) yield* type.getValues().map(({ name }) => `${at} = ${name}`);
    const fields = Object.values(type.getFields?.() ?? {});
    if (isInputObjectType(type)) {
      yield* inputLines(at, fields);
      continue;
    }
    for (const { name, type: result, args } of fields) {
      yield `${at}.${name}: ${nullable(result)}`;
      yield* inputLines(`${at}.${name}: ${nullable(result)}`, args);
    }
  }
}

const nullable = (type) => String(type).replaceAll('!', '');

function* inputLines(at, inputs) {
  for (const input of inputs) {
    yield `${at} (${input.name}: ${nullable(input.type)})`;
    if (isRequiredArgument(input)) yield `${at} requires ${input.name}`;
  }
}

async function* mcpLines(api) {
  const list = async (kind) => (await callMcp(api, { jsonrpc: '2.0', id: 1, method: `${kind}/list` }))[kind];
  for (const { name, inputSchema } of await list('tools')) yield* schemaLines(`mcp tool ${name}`, inputSchema, true);
  for (const prompt of await list('prompts')) {
    const at = `mcp prompt ${prompt.name}`;
    yield at;
    for (const { name, required } of prompt.arguments ?? []) {
      yield `${at} .${name}`;
      if (required) yield `${at} requires ${name}`;
    }
  }
}
