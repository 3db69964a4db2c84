import { InputError } from '../errors.ts';
import { MAX_HOPS } from '../plan/admission.ts';
import { formatCount } from '../text/strings.ts';
import { hashbangOf } from '../url/ajax.ts';
import { filterQuery } from '../url/query-filter.ts';
import { isPageType, mediaTypeOf, syntaxOf } from './media.ts';
import { type Locate, type Reference, relinkBody } from './relink/body.ts';
import type { MarkupOptions } from './relink/markup.ts';
import type { Entry, Stored, StoredCrawl } from './stored.ts';

/** The name of each is held in memory. */
export const MAX_RESPONSES = 500_000;

/** What is in a copy for a URL. */
export interface File {
  readonly url: string;
  /** As `mediaTypeOf` gives it. */
  readonly contentType: string;
  readonly isPage: boolean;
  readonly entry: Entry;
}

export interface Found {
  readonly file: File;
  readonly fragment: string;
}

/** A crawl as a set of files that name each other. */
export class Site {
  readonly stored: StoredCrawl;
  readonly files = new Map<string, File>();
  readonly redirects = new Map<string, Entry>();
  /** One of the pages by which it says that there is no such page. */
  notFound: File | undefined;
  readonly #usualEncoding: string | undefined;

  private constructor(stored: StoredCrawl, usualEncoding: string | undefined) {
    this.stored = stored;
    this.#usualEncoding = usualEncoding;
  }

  static async of(stored: StoredCrawl): Promise<Site> {
    if ((await stored.count()) > MAX_RESPONSES)
      throw new InputError(`The crawl has over ${formatCount(MAX_RESPONSES)} responses, which only a warc can hold.`);
    const site = new Site(stored, await stored.legacyEncoding());
    for await (const entry of stored.entries()) if (entry.kind !== 'sitemap') site.#add(entry);
    return site;
  }

  get home(): File | undefined {
    return this.find({ url: this.stored.homeUrl, fragment: '' })?.file;
  }

  /** The file that a browser would end at. */
  find({ url, fragment }: Omit<Reference, 'role'>): Found | undefined {
    const { config } = this.stored.crawl;
    const snapshot = fragment.startsWith('#!') ? this.files.get(url + hashbangOf(fragment)) : undefined;
    if (snapshot !== undefined) return { file: snapshot, fragment: '' };
    const isKnown = this.files.has(url) || this.redirects.has(url);
    let place = { url: isKnown || !config.filter_query_params ? url : filterQuery(url, config), fragment };
    for (let hops = 0; hops <= MAX_HOPS; hops++) {
      const file = this.files.get(place.url);
      if (file !== undefined) return { file, fragment: place.fragment };
      const { redirect_location, redirect_fragment } = this.redirects.get(place.url) ?? {};
      if (!redirect_location) break;
      place = { url: redirect_location, fragment: new URL(redirect_fragment ?? '', url).hash || place.fragment };
    }
    return undefined;
  }

  /** Each file, and any others that are named, with what was stored of it. */
  async *contents(others: readonly File[] = []): AsyncGenerator<[File, Stored]> {
    const fileOf = ({ url, row }: Entry): File | undefined =>
      [this.files.get(url), ...others].find((file) => file?.entry.row === row);
    for await (const stored of this.stored.bodies((entry) => fileOf(entry) !== undefined))
      yield [fileOf(stored) as File, stored];
  }

  /** A file's content with its addresses replaced, if it is of a kind that has any. */
  relink({ url, contentType }: File, stored: Stored, locate: Locate, options: MarkupOptions = {}): Buffer {
    const { headers, bytes, kind } = stored;
    const syntax = syntaxOf(contentType);
    if (syntax === undefined) return bytes;
    const body = { url, syntax, headers, bytes, usualEncoding: this.#usualEncoding };
    return relinkBody(body, locate, { ...options, dropsScripts: kind === 'rendered' });
  }

  #add(entry: Entry): void {
    const { url, kind, status_code: status } = entry;
    const given = mediaTypeOf(url, entry.content_type);
    const contentType = kind === 'rendered' || (entry.is_html && !isPageType(given)) ? 'text/html' : given;
    const file = { url, contentType, isPage: isPageType(contentType), entry };
    // The start of a page can be read. The start of a picture or a script is worse than its address.
    const hasContent = status < 300 && status !== 204 && status !== 205 && (file.isPage || !entry.body_truncated);
    if (entry.redirect_location !== null) this.redirects.set(url, entry);
    else if (hasContent && this.files.get(url)?.entry.kind !== 'rendered') this.files.set(url, file);
    else if (status === 404 && contentType === 'text/html' && entry.body_length > 0 && kind === 'page')
      this.notFound = this.notFound !== undefined && this.notFound.url < url ? this.notFound : file;
  }
}
