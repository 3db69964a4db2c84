/** Walks the app's own route table, so a route of any door is held to this from the moment that it is added. */
import { inspectRoutes } from 'hono/dev';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ROUTES } from '../../functions/api/rest/routes.ts';
import { ADMIN_SECRET, storedItems, useServer } from '../support/api.ts';
import { furnish } from './furnish.ts';

/** These need no caller. They too must show nothing, and take no change from another site's page. */
const OPEN = [
  'GET /health',
  'GET /',
  'GET /app/*',
  'GET /search-box.js',
  'GET /app/assets/:name',
  'GET /downloads/:name',
  'PUT /uploads',
  'GET /api/v2/openapi.json',
  'GET /api/v2/session',
  'POST /api/v2/session',
  'DELETE /api/v2/session',
  'POST /api/v2/registrations',
  'POST /api/register',
  'POST /api/login',
  'POST /api/guest-login',
];

/** What browsers of several ages say of a page that is not ours. */
const OTHER_PAGES = [
  { 'sec-fetch-site': 'cross-site', origin: 'https://example.com' },
  { 'sec-fetch-site': 'same-site' },
  { origin: 'http://127.0.0.1:1' },
  { origin: 'null' },
  { referer: 'https://example.com/page' },
];

/** Outside REST, for routes that would refuse a body of ids before they looked for anything. */
const BODIES = {
  'POST /api/export_data': { format: 'csv', fields: ['url'] },
  'POST /graphql': {
    query: `{ me { accounts { nodes { projects { nodes { primaryDomain } } } } }
      getProject(id: 1) { primaryDomain segments { nodes { name } } } getCrawl(id: 1) { crawlUrls { nodes { url h1 } } } }`,
  },
};

const PARAMETER = /:(\w+)(?:\{.*?\})?\??|\*/g;

function routesOf(api) {
  return inspectRoutes(api)
    .filter(({ method, isMiddleware }) => !(method === 'ALL' && isMiddleware))
    .flatMap(({ method, path }) =>
      (method === 'ALL' ? ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'] : [method]).map((one) => ({
        method: one,
        path,
        name: `${one} ${path}`,
        isOpen: OPEN.includes(`${one} ${path}`),
      })),
    );
}

/** A request that names the things with these ids. Outside REST, its query and its body name them all. */
function requestOf({ requestFor }, { method, path, name, isOpen }, ids) {
  const filled = path.replace(PARAMETER, (text, key) => {
    if (isOpen || Object.hasOwn(ids, key)) return ids[key] ?? 'any';
    throw new Error(`The walk cannot fill ${text} in ${name}. Give the owner one in furnish.ts.`);
  });
  const base = path.startsWith('/api/search/v2/') ? '/api/search/v2' : '/api/v2';
  const rest = ROUTES.find((one) => `${one.method} ${base}${one.path.replace(/\{(\w+)\}/g, ':$1')}` === name);
  const isAboutOwner = !isOpen && filled !== path;
  if (rest === undefined)
    return {
      isAboutOwner,
      sent: [
        method,
        `${filled}?${new URLSearchParams({ ...ids, q: 'link' })}`,
        method === 'GET' ? undefined : (BODIES[name] ?? ids),
      ],
    };
  const sample = requestFor(rest, ids);
  return { isAboutOwner: isAboutOwner || sample.isAboutOwner, sent: [method, base + sample[1], sample[2]] };
}

/** Files and signed links come in base64. */
const readable = (text) =>
  [text, ...(text.match(/[\w+/-]{24,}/g) ?? []).map((run) => Buffer.from(run, 'base64'))].join();

/** A server whose admin has one of everything, and is signed in. */
function useWalk(entrance, furnishing) {
  const api = useServer({ entrance });
  const stored = () => storedItems(api).filter(({ pk }) => pk !== 'counters' && pk !== 'allowances');
  let furniture;
  let owner;
  let ownersItems;
  beforeAll(async () => {
    furniture = await furnish(api, furnishing);
    owner = await api.signIn({ token: ADMIN_SECRET });
    // For the routes that name no crawl, and mean the one in hand.
    for (const client of [api, owner]) await client.request('POST', `/api/crawls/${furniture.ids.crawl_id}/load`);
    await owner.request('POST', '/api/save_settings', { customCSS: 'furnished' });
    ownersItems = stored();
  });
  afterAll(() => furniture[Symbol.dispose]());

  /** Asks every route, as whoever `enter` gives. It enters again whenever a route has ended its session. */
  async function ask(enter, routes = routesOf(api), ids = furniture.ids) {
    const replies = [];
    let client = await enter();
    for (const route of routes) {
      const { sent, isAboutOwner } = requestOf(furniture, route, ids);
      const { status, text, headers } = await client.request(...sent);
      const showsOwners = furniture.signs.test(readable(`${text} ${headers.get('location')}`));
      replies.push({ ...route, isAboutOwner, status, showsOwners });
      if (headers.has('set-cookie')) client = await enter();
    }
    return replies;
  }

  return {
    api,
    ask,
    owner: () => owner,
    /** The same things, with ids that nobody has. */
    missingIds: () =>
      Object.fromEntries(Object.entries(furniture.ids).map(([key, id]) => [key, key.endsWith('_id') ? 99_999 : id])),
    /** Fails if any reply shows something of the owner's, or any of the owner's records changes. */
    async walk(enter) {
      const replies = await ask(enter);
      expect(named(replies, ({ showsOwners }) => showsOwners)).toEqual([]);
      expect(stored()).toEqual(expect.arrayContaining(ownersItems));
      return replies;
    },
  };
}

const named = (replies, isWrong) => replies.filter(isWrong).map(({ name, status }) => `${name}: ${status}`);

/** One check reads all of those headers. So every route gets the first kind, and a read and a change get the others. */
async function expectOtherPagesRefused(walk, client) {
  const replies = await walk(() => client.with(OTHER_PAGES[0]));
  expect(named(replies, ({ isOpen, method, status }) => !(isOpen && method === 'GET') && status !== 403)).toEqual([]);
  for (const headers of OTHER_PAGES.slice(1))
    for (const method of ['GET', 'POST'])
      expect((await client.with(headers).send(method, '/projects')).status).toBe(403);
}

describe('every route of every door', () => {
  const { api, ask, walk, owner, missingIds } = useWalk({ allowsGuests: true });

  it('is asked for things that its owner does get', async () => {
    const reading = routesOf(api).filter(({ method, name, isOpen }) => (method === 'GET' || name in BODIES) && !isOpen);
    const replies = await ask(owner, reading);
    expect(named(replies, ({ isAboutOwner, status }) => isAboutOwner && status >= 400)).toEqual([]);
    expect(replies.filter(({ showsOwners }) => showsOwners).map(({ path }) => path)).toEqual(
      expect.arrayContaining([
        '/api/v2/projects',
        '/api/v2/users',
        '/api/v2/account/tokens',
        '/api/crawl_status',
        '/api/get_settings',
        '/api/export_data',
        '/graphql',
      ]),
    );
  });

  it('that is listed as open exists', () => {
    const open = routesOf(api).filter(({ isOpen }) => isOpen);
    expect(open.map(({ name }) => name).toSorted()).toEqual(OPEN.toSorted());
  });

  it.each([
    ['nothing', {}],
    ['a wrong token', { authorization: `Bearer gsm_1_${'a'.repeat(43)}` }],
    ['a wrong cookie', { cookie: `session=gss_${'a'.repeat(43)}` }],
  ])('refuses a stranger who has %s', async (_, headers) => {
    const replies = await walk(() => api.as().with(headers));
    expect(named(replies, ({ isOpen, status }) => !isOpen && status !== 401)).toEqual([]);
  });

  const otherUser = async () => (await (await api.addUser('extra')).newToken()).secret;
  const WAYS_IN = {
    "another user's token": async (token) => api.as(token),
    "another user's cookie": (token) => api.signIn({ token }),
    'a guest': () => api.signIn({ guest: true }),
  };

  it.each(Object.keys(WAYS_IN))("answers %s as if the owner's things were not there", async (who) => {
    const token = await otherUser();
    const enter = () => WAYS_IN[who](token);
    const replies = await walk(enter);
    const aboutOwner = replies.filter(({ isAboutOwner }) => isAboutOwner);
    const ifMissing = await ask(enter, aboutOwner, missingIds());

    expect(named(replies, ({ isOpen, status }) => !isOpen && status === 401)).toEqual([]);
    expect(named(aboutOwner, ({ status }) => status !== 403 && status !== 404)).toEqual([]);
    expect(named(aboutOwner, ({ status }, at) => status !== ifMissing[at].status)).toEqual([]);
  });

  it("refuses another site's page that has the owner's cookie", () => expectOtherPagesRefused(walk, owner()));
});

describe('every route of a local server', () => {
  const { api, walk, owner } = useWalk({ isLocal: true, allowsGuests: true }, { rendered: false });

  it("refuses another site's page, with the owner's cookie or with none", async () => {
    for (const client of [owner(), api.as()]) await expectOtherPagesRefused(walk, client);
  });
});
