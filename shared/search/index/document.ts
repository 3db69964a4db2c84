import type { BodyLocation } from '../../crawl/fetch-row.ts';
import type { StoredAttributes, TextField } from '../fields.ts';

/** What a hit shows. */
export interface Details {
  readonly title?: string;
  readonly description?: string;
  readonly author?: string;
  readonly h1?: string;
  readonly tags?: readonly string[];
  /** As the page writes it. */
  readonly lang?: string;
  readonly contentType: string | null;
  /** A line for each. */
  readonly headers: string;
  readonly fetchedAt: number;
  readonly loadTime: number | null;
  readonly body?: BodyLocation;
  readonly encoding?: string;
}

/** One answer of a crawl, as it goes into the index. */
export interface Document {
  readonly attributes: StoredAttributes;
  readonly details: Details;
  readonly texts: Partial<Record<TextField, readonly string[]>>;
  /** A page's visible text, with its own content first. */
  readonly text: string;
}
