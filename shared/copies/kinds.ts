/** What a page embeds. `keep_assets` names some of these. */
export const ASSET_KINDS = ['image', 'video', 'audio', 'font', 'style', 'script'] as const;
export type AssetKind = (typeof ASSET_KINDS)[number];

export const COPY_FORMATS = ['folder', 'zip', 'singleHTML', 'warc', 'extracted', 'deploy'] as const;
export type CopyFormat = (typeof COPY_FORMATS)[number];

/** What `deploy` and `extracted` say of their files. */
export const MANIFEST = 'crawl-manifest.json';

export interface Totals {
  readonly pages: number;
  /** All else that it holds of the site. */
  readonly assets: number;
  /** Of `extracted`: how many files on the site its pages embed that the crawl did not store. */
  readonly missing?: number;
  /** Of `extracted`: what the home page was built with, such as `nextjs`; else `static`. */
  readonly framework?: string;
}

export interface Outcome extends Totals {
  readonly bytes: number;
}
