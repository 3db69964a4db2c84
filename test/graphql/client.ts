import { expect } from 'vitest';
import { anchors, prose, redirect, typed, urlset } from '../support/site.ts';

const page = (title, body, head = '') => `<!doctype html><title>${title}</title>${head}<h1>${title}</h1>${body}`;

export const bakery = () => ({
  '/robots.txt': typed('text/plain', 'User-agent: *\nDisallow: /ovens'),
  '/sitemap.xml': ({ origin }) => urlset(origin, '/', '/orphan', '/gone'),
  '/': page('Bakery', anchors('/bread/rye', '/bread/spelt', '/cake', '/old', '/gone', '/ovens', '/down')),
  '/bread/rye': page(
    'Bread',
    `<h2>Crust</h2><h2>Crumb</h2>${prose('rye', 60)}${anchors('/', '/gone')}`,
    '<link rel=canonical href=/bread/rye>',
  ),
  '/bread/spelt': page('Bread', `<h2>Crust</h2>${anchors('/', '/cake')}`, '<script src=/lost.js></script>'),
  '/cake': {
    headers: { 'content-type': 'text/html', link: '</bread/rye>; rel=canonical' },
    body: page(
      'Cake',
      '<p itemscope itemtype=https://schema.org/Recipe>Sugar</p>',
      '<meta name=description content=Sweet>',
    ),
  },
  '/orphan': '<p>No title here',
  '/old': redirect(301, '/cake'),
  '/down': { status: 500 },
});

/** GraphQL, as a client of the server asks it. */
export function graphqlOf(client) {
  const send = (query, variables) => client.request('POST', '/graphql', { query, variables });
  const ask = async (query, variables) => {
    const { json } = await send(query, variables);
    expect(json.errors).toBeUndefined();
    return json.data;
  };
  return {
    send,
    ask,
    refusal: async (query, variables) => (await send(query, variables)).json.errors[0],
    /** The one thing that the mutation answers with. */
    change: async (name, input, selection) =>
      Object.values((await ask(`mutation { ${name}(input: { ${input} }) { ${selection} } }`))[name])[0],
  };
}

export const pathsOf = (nodes) => nodes.map(({ url }) => new URL(url).pathname);
