import type { StructuredItem } from './json-ld.ts';

/** Past these, the rest is left out of a page's row. Counts such as `num_h2` still count everything. */
export const MAX_TEXT_LENGTH = 4000;
export const MAX_LIST_LENGTH = 100;
export const MAX_JSON_LD_LENGTH = 100_000;

/** What any 2xx answer declares, in its headers or its markup. Names are those of the stored columns. */
export interface Declarations {
  readonly meta_robots: string[];
  readonly x_robots_tag: string[];
  readonly meta_robots_index: boolean;
  readonly meta_robots_follow: boolean;
  /** The distinct URLs in the head and the Link header, which are the ones that search engines read. */
  readonly canonicals: string[];
  readonly canonicals_outside_head: string[];
  /** Every declaration, also those that are misplaced or have no usable URL. */
  readonly num_canonicals: number;
  readonly hreflang_langs: string[];
  readonly hreflang_hrefs: string[];
  readonly rel_next: string | null;
  readonly rel_prev: string | null;
  /** The first of each, as it is written. */
  readonly relative_canonical?: string;
  readonly invalid_canonical?: string;
  readonly relative_hreflang?: string;
  readonly refresh_header_url?: string;
}

/** An `<img>` that has a web address. Its sizes are as they are written. */
export interface PageImage {
  readonly src: string;
  readonly alt?: string;
  readonly width?: string;
  readonly height?: string;
}

/** What only an HTML page has. */
export interface HtmlFacts {
  readonly encoding: string;
  readonly declares_charset: boolean;
  readonly has_doctype: boolean;
  readonly num_elements: number;
  readonly template_id?: string;
  readonly lang: string | null;
  /** As declared. A page that declares none leaves a sample of its text for the analysis. */
  readonly language: string | null;
  readonly language_sample: string | null;
  readonly title: string | null;
  readonly title_width?: number;
  readonly num_titles: number;
  readonly meta_description: string | null;
  readonly num_meta_descriptions: number;
  readonly meta_tags: Record<string, string>;
  readonly og_tags: Record<string, string>;
  readonly twitter_tags: Record<string, string>;
  readonly meta_refresh_url: string | null;
  readonly meta_refresh_delay: number | null;
  /** The texts of the headings of each level, from h1 to h6. */
  readonly headings: string[][];
  readonly heading_counts: number[];
  /** The first place where the outline jumps a level, such as "h2 to h4". */
  readonly heading_skip: string | null;
  readonly images: PageImage[];
  readonly num_img: number;
  readonly num_img_alt: number;
  /** The addresses of images that need an `alt` and have none. */
  readonly images_missing_alt: string[];
  readonly invalid_links: string[];
  readonly structured_data: StructuredItem[];
  readonly semantic_item_count: number;
  readonly semantic_types: string[];
  readonly word_count: number;
  readonly text_to_code: number;
  readonly content_hash: string | null;
  /** Base64. */
  readonly sketch: string | null;
}
