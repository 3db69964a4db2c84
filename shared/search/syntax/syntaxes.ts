import { type Attribute, PAGE_FIELDS, RESOURCE_TYPES, type TextField } from '../fields.ts';

/** A `part` is found anywhere in a value, and a `keyword` must be all of it. A list is all that the field can hold. */
export type ValueKind = 'keyword' | 'part' | 'number' | 'date' | readonly string[];

export type Target =
  { readonly fields: readonly TextField[] } | { readonly name: Attribute; readonly holds: ValueKind };

/** All share their operators. They differ in their fields, and in what words mean that only stand side by side. */
export interface Syntax {
  /** How many of them must match. */
  readonly needs: 'one' | 'two' | 'all';
  /** It takes whatever a visitor types, so a question mark ends a question, and an unknown `name:` is a word. */
  readonly isCasual: boolean;
  /** For a term that names no field. */
  readonly fields: readonly TextField[];
  readonly named: Readonly<Record<string, Target>>;
}

const FLAG = ['true', 'false'];

function attributes(kinds: Partial<Record<Attribute, ValueKind>>): Record<string, Target> {
  return Object.fromEntries(Object.entries(kinds).map(([name, holds]) => [name, { name: name as Attribute, holds }]));
}

const OF_PAGES: Syntax['named'] = {
  title: { fields: ['title'] },
  description: { fields: ['description'] },
  author: { fields: ['author'] },
  tags: { fields: ['tags'] },
  h1: { fields: ['h1'] },
  headings: { fields: ['h1', 'headings'] },
  body: { fields: ['content', 'frame'] },
  content: { fields: ['content', 'frame'] },
  id: { name: 'url', holds: 'keyword' },
  type: { name: 'page_type', holds: 'keyword' },
  ...attributes({
    url: 'part',
    domain: 'keyword',
    is_home: FLAG,
    page_type: 'keyword',
    page_last_modified: 'date',
    published_date: 'date',
    date_domain_added: 'date',
    owner_verified: FLAG,
    contains_adverts: FLAG,
    language: 'keyword',
    indexed_inlinks: 'part',
    indexed_outlinks: 'part',
    indexed_inlinks_count: 'number',
    indexed_inlink_domains_count: 'number',
  }),
};

export const SYNTAXES = {
  any: { needs: 'one', isCasual: true, fields: PAGE_FIELDS, named: OF_PAGES },
  most: { needs: 'two', isCasual: false, fields: PAGE_FIELDS, named: OF_PAGES },
  /** Markup can hide a word from the source, as in `&uuml;ber`, so the visible text is searched too. */
  resources: {
    needs: 'all',
    isCasual: false,
    fields: ['title', 'content', 'frame', 'address', 'headers', 'source'],
    named: {
      content: { fields: ['title', 'content', 'frame', 'source'] },
      headers: { fields: ['headers'] },
      title: { fields: ['title'] },
      ...attributes({ id: 'number', url: 'part', type: RESOURCE_TYPES, status: 'number', size: 'number' }),
    },
  },
} as const satisfies Record<string, Syntax>;
