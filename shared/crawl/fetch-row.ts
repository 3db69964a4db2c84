import type { Serving } from '../extract/answer.ts';
import type { Declarations, HtmlFacts } from '../extract/facts.ts';
import type { Flaws } from '../extract/flaws.ts';
import type { Scraped } from '../extract/scrape.ts';
import type { Sitemap } from '../extract/sitemap.ts';
import type { Tracking } from '../extract/trackers.ts';
import type { RenderFacts, Vitals } from '../render/facts.ts';
import type { FetchStatus } from './fetch-status.ts';
import type { TaskKind } from './wave.ts';

/** What is known of a URL whatever became of it. One that was skipped has no task, and so no id. */
export interface Outcome {
  readonly id?: number;
  /** A `rendered` row only says where a page's HTML is kept, as it stood after its scripts ran. */
  readonly kind: TaskKind | 'rendered';
  readonly url: string;
  readonly fetch_status: FetchStatus;
  readonly fetch_error?: string;
  /** Epoch milliseconds. */
  readonly fetched_at?: number;
}

export interface Answer {
  readonly status_code: number;
  readonly content_type: string | null;
  /** JSON, without Set-Cookie. */
  readonly headers: string;
  readonly first_byte_time: number;
  readonly load_time: number;
  readonly size_bytes: number;
  readonly transfer_bytes: number;
  readonly body_truncated: boolean;
  readonly redirect_location: string | null;
}

/** A zstd frame in a part's object of bodies, and the body's place in what that unpacks to. */
export interface BodyLocation {
  readonly body_key: string;
  readonly frame_offset: number;
  readonly frame_length: number;
  readonly body_offset: number;
  readonly body_length: number;
}

export interface SitemapFacts {
  readonly sitemap_format: Sitemap['format'];
  readonly sitemap_entries: number;
  readonly sitemap_invalid_entries: number;
  readonly sitemap_foreign_entries: number;
  readonly sitemap_flaw?: string;
}

/** One line of a part's `rows`: the raw material of the analysis. */
export type FetchRow = Outcome &
  Partial<
    Answer &
      Serving &
      BodyLocation &
      Declarations &
      HtmlFacts &
      Flaws &
      Tracking &
      Scraped &
      SitemapFacts &
      RenderFacts &
      Vitals
  > & {
    readonly num_followed?: number;
    readonly needs_cookies?: boolean;
  };
