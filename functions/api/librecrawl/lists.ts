import type { Crawl } from '../../../shared/crawl/record.ts';
import type { Head } from '../../../shared/inspect/lister.ts';
import type { Listing, Slices } from '../../../shared/inspect/listing.ts';
import { exclusionOf, linesOf } from './exclusions.ts';
import { issueRows, NAMED_RULES } from './issues.ts';
import type { Call } from './route.ts';
import { type LinkRow, linkRow, type UrlRow, urlRow } from './rows.ts';
import { readSettings } from './saved-settings.ts';

/** What one reply holds of each list. Exports go on from there. */
export const MAX_ROWS = { urls: 20_000, links: 250_000, issues: 100_000 };
export type ListName = keyof typeof MAX_ROWS;

export type Snapshot = { readonly urls: Head<UrlRow>; readonly links: Head<LinkRow>; readonly issues: Head<UrlRow> };

/** A crawl's three lists, as this API has them, without the issues that the caller's settings exclude. */
export class Lists {
  readonly listing: Listing;
  readonly #call: Call;
  readonly #patterns: readonly string[];

  private constructor(call: Call, listing: Listing, patterns: readonly string[]) {
    this.#call = call;
    this.listing = listing;
    this.#patterns = patterns;
  }

  static async open(call: Call, crawl: Crawl): Promise<Lists> {
    const { issueExclusionPatterns } = await readSettings(call);
    return new Lists(call, await call.lister.open(crawl), linesOf(issueExclusionPatterns));
  }

  /** Without `fields`, a row has them all. */
  urls(fields?: readonly string[]): Slices<UrlRow> {
    const withLinks = fields?.some((name) => name === 'linked_from' || name === 'broken_images') ?? true;
    return mapped(this.listing.pages(withLinks), urlRow);
  }

  links(): Slices<LinkRow> {
    return mapped(this.listing.links(), linkRow);
  }

  issues(): Slices<UrlRow> {
    const isExcluded = exclusionOf(this.#patterns);
    return mapped(this.listing.findings(NAMED_RULES), (finding) => (isExcluded(finding.url) ? [] : issueRows(finding)));
  }

  firstIssues(): Promise<Head<UrlRow>> {
    return this.#call.lister.head(this.listing, `issues ${JSON.stringify(this.#patterns)}`, MAX_ROWS.issues, () =>
      this.issues(),
    );
  }

  async snapshot(): Promise<Snapshot> {
    const { lister } = this.#call;
    return {
      urls: await lister.head(this.listing, 'urls', MAX_ROWS.urls, () => this.urls()),
      links: await lister.head(this.listing, 'links', MAX_ROWS.links, () => this.links()),
      issues: await this.firstIssues(),
    };
  }

  isCut(snapshot: Snapshot): boolean {
    return this.listing.isPartial || Object.values(snapshot).some(({ isCut }) => isCut);
  }

  async shown(): Promise<Record<ListName, readonly object[]> & { truncated: boolean }> {
    const snapshot = await this.snapshot();
    const { urls, links, issues } = snapshot;
    return { urls: urls.rows, links: links.rows, issues: issues.rows, truncated: this.isCut(snapshot) };
  }
}

async function* mapped<From, To>(slices: Slices<From>, convert: (row: From) => To | To[]): AsyncGenerator<To[]> {
  for await (const slice of slices) yield slice.flatMap((row) => convert(row));
}
