/** The parts of a page's text, with their weights. `frame` is its navigation, side bars and footer. */
export const PAGE_WEIGHTS = {
  title: 3,
  h1: 2,
  description: 1.5,
  author: 1.5,
  tags: 1.4,
  path: 1.4,
  headings: 1.3,
  content: 1,
  frame: 0.3,
};

/** Every answer has these last three, whatever its type. */
export const WEIGHTS = { ...PAGE_WEIGHTS, address: 1.4, headers: 0.3, source: 0.5 };

export type TextField = keyof typeof WEIGHTS;
export const TEXT_FIELDS = Object.keys(WEIGHTS) as TextField[];
export const PAGE_FIELDS = Object.keys(PAGE_WEIGHTS) as TextField[];

/** These hold short values, each between two `EDGE`s, so that a phrase stays within one and can be held to all of one. */
export const LABEL_FIELDS: readonly TextField[] = ['title', 'h1', 'headings', 'tags'];
/** No text gives this word. */
export const EDGE = '¶';

export const RESOURCE_TYPES = [
  'html',
  'iframe',
  'img',
  'audio',
  'video',
  'font',
  'style',
  'script',
  'rss',
  'text',
  'pdf',
  'doc',
  'other',
] as const;
export type ResourceType = (typeof RESOURCE_TYPES)[number];

/** What is known of an answer, beside its text. Dates are epoch milliseconds. */
export interface StoredAttributes {
  readonly url: string;
  readonly type: ResourceType;
  readonly status: number;
  readonly size: number;
  /** It is HTML that answered 2xx, which is what a site's search covers. */
  readonly is_page: boolean;
  readonly is_public: boolean;
  readonly is_home: boolean;
  readonly contains_adverts: boolean;
  /** As `en`, and then perhaps as `en-gb`. */
  readonly language: readonly string[];
  readonly page_type: string | null;
  readonly page_last_modified: number | null;
  readonly published_date: number | null;
}

/** These come from the project and the other indexed sites, and so can change while an index does not. */
type SiteAttribute =
  | 'id'
  | 'domain'
  | 'owner_verified'
  | 'date_domain_added'
  | 'indexed_inlinks'
  | 'indexed_outlinks'
  | 'indexed_inlinks_count'
  | 'indexed_inlink_domains_count';

export type Attribute = keyof StoredAttributes | SiteAttribute;
export type Value = string | number | boolean;
/** An attribute, by an answer's row in the index. */
export type Column = (row: number) => Value | readonly Value[] | null | undefined;

/** No two answers share one, whatever their crawls. */
export function idOf(crawlId: number, row: number): number {
  return crawlId * 1_000_000 + row;
}
