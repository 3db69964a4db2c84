/** The REST API's replies, as far as the dashboard reads them. */
import type { Scope } from '../../../shared/accounts/access.ts';
import type { Tier } from '../../../shared/accounts/tiers.ts';
import type { Counts, OUTCOMES } from '../../../shared/crawl/counts.ts';
import type { CrawlStatus, EndReason, Phase, Stage } from '../../../shared/crawl/record.ts';
import type { FieldType } from '../../../shared/query/field.ts';
import type { Summary } from '../../../shared/report/summary.ts';

export interface User {
  readonly id: string;
  readonly username: string;
  readonly email: string | null;
  readonly tier: Tier;
  readonly status: 'pending' | 'approved' | 'suspended';
  readonly has_password: boolean;
}

export interface Session {
  readonly user: User | null;
  readonly scopes: readonly Scope[];
  readonly has_cookie: boolean;
  readonly crawls_remaining: number | null;
  readonly local: boolean;
  readonly allow_guests: boolean;
}

export interface Project {
  readonly id: string;
  readonly name: string;
  readonly start_url: string;
  readonly is_verified_by: 'dns' | 'file' | 'meta' | 'admin' | null;
  readonly public_search: boolean;
  readonly last_crawl_id: string | null;
  readonly last_crawl_created_at: number | null;
  readonly created_at: number;
  readonly crawl_ids: readonly string[];
}

export type Settings = Readonly<Record<string, unknown>>;

export interface Config extends Settings {
  /** Null if it came with a launch, and was not saved. */
  readonly id: string | null;
  readonly name: string;
  readonly start_url: string;
  readonly max_speed: number | 'max';
  readonly max_url: number;
  readonly js_rendering: boolean;
}

export interface Crawl {
  readonly id: string;
  readonly project_id: string;
  readonly status: CrawlStatus | 'archiving' | 'archived' | 'unarchiving';
  readonly state: CrawlStatus;
  readonly link_status: 'live' | 'archived';
  readonly created_at: number;
  readonly ended_at: number | null;
  readonly fetched_urls: number;
  readonly listed_urls: number;
  readonly end_reason: EndReason | null;
  readonly error: string | null;
  readonly crawl_config: Config;
}

export interface ProjectReply {
  readonly project: Project;
  readonly crawl_configs: readonly Config[];
  /** Newest first. */
  readonly crawls: readonly Crawl[];
}

export type Outcome = (typeof OUTCOMES)[number];

export interface Progress {
  readonly stage: Stage;
  readonly crawler: {
    readonly status: 'waiting' | 'running' | 'paused' | 'done' | 'cancelled';
    readonly phase: Phase;
    readonly depth: number;
    readonly counts: Counts & { readonly queued_urls: number };
    readonly by_depth: readonly Readonly<Record<Outcome | 'depth', number>>[];
    readonly crawl_delay: number | null;
    readonly held_until: number | null;
  };
}

export interface SummaryReply {
  readonly summary: Summary;
  readonly response_times: readonly { readonly from: number; readonly to: number | null; readonly urls: number }[];
}

export interface Field {
  readonly name: string;
  readonly type: FieldType;
  readonly description: string;
  readonly values?: readonly string[];
  readonly actions: readonly string[];
  readonly can_sort: boolean;
}

export type Row = Readonly<Record<string, unknown>>;
