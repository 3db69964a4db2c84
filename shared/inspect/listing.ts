import type { FetchRow } from '../crawl/fetch-row.ts';
import type { LinkType, Placement } from '../extract/link-types.ts';

/** The same in a fetcher's rows and in the stored table. */
export const OWN_COLUMNS = [
  'url',
  'fetch_status',
  'fetch_error',
  'status_code',
  'content_type',
  'size_bytes',
  'load_time',
  'rendered',
  'render_time',
  'redirect_location',
  'title',
  'meta_description',
  'headings',
  'word_count',
  'meta_tags',
  'og_tags',
  'twitter_tags',
  'canonicals',
  'lang',
  'encoding',
  'images',
  'hreflang_langs',
  'hreflang_hrefs',
  'trackers',
  'tracking_ids',
] as const satisfies readonly (keyof FetchRow)[];

export const LISTED_TYPES: readonly LinkType[] = ['href', 'image'];
export const MAX_SOURCES = 1000;
export const MAX_HOPS = 20;

export type Hop = Pick<FetchRow, 'url' | 'status_code' | 'redirect_location'>;

/** A page that was requested. */
export interface ListedPage extends Pick<FetchRow, (typeof OWN_COLUMNS)[number] | 'structured_data'> {
  readonly depth?: number;
  readonly internal_outlinks?: number;
  readonly external_outlinks?: number;
  /** The first of the other pages that link to it. */
  readonly sources?: readonly string[];
  readonly broken_images?: readonly { readonly url: string; readonly status_code: number | null }[];
  /** Its chain of redirects, from itself on, without the URL where it ends. */
  readonly hops: readonly Hop[];
}

/** The first hyperlink or image by which a page names a URL. */
export interface ListedLink {
  readonly origin: string;
  readonly target: string;
  readonly type: LinkType;
  readonly anchor: string;
  readonly placement: Placement | null;
  readonly intern: boolean;
  readonly target_status: number | null;
}

/** A finding, with what is known of its page. One of the rule `redirect` is no more than a page that redirects. */
export interface ListedFinding {
  readonly url: string;
  readonly rule: string;
  readonly details: string;
  readonly target_status: number | null;
  readonly status_code: number | null;
  readonly fetch_status: FetchRow['fetch_status'];
  readonly load_time: number | null;
  readonly size_bytes: number | null;
  readonly has_og_tags: boolean;
  readonly has_twitter_tags: boolean;
}

export type Slices<Row> = AsyncIterable<readonly Row[]> | Iterable<readonly Row[]>;

/**
 * A crawl as three flat lists, whether it is under way or finished. Pages are in the order in which they were planned,
 * and links in that of their pages, so what a crawl lists while it runs keeps its place when it has ended.
 */
export interface Listing {
  readonly crawlId: number;
  /** It changes whenever the lists do. */
  readonly version: string;
  readonly isFinal: boolean;
  /** The crawl has more than can be listed before it ends. */
  readonly isPartial: boolean;
  /** So many of the first pages will never have another put before them. */
  readonly settledPages: number;
  /** `sources` and `broken_images` cost a reading of all the links, and may be left out unless `withLinks`. */
  pages(withLinks: boolean): Slices<ListedPage>;
  links(): Slices<ListedLink>;
  /** A crawl has none until it ends. */
  findings(rules: readonly string[]): Slices<ListedFinding>;
}

/** Makes a filter that keeps the first link from each page to each URL. It must be given each page's links together. */
export function firstLinks(): (link: Pick<ListedLink, 'origin' | 'target'>) => boolean {
  const targets = new Set<string>();
  let page = '';
  return ({ origin, target }) => {
    if (origin !== page) targets.clear();
    page = origin;
    return targets.size < targets.add(target).size;
  };
}

export function hopsFrom(start: string, known: ReadonlyMap<string, Hop>): Hop[] {
  const hops = new Map<string, Hop>();
  for (let hop = known.get(start); hop?.redirect_location; hop = known.get(hop.redirect_location)) {
    if (hops.has(hop.url) || hops.size === MAX_HOPS) break;
    hops.set(hop.url, { url: hop.url, status_code: hop.status_code, redirect_location: hop.redirect_location });
  }
  return [...hops.values()];
}
