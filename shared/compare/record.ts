import type { Severity } from '../audit/rule.ts';
import { Records } from '../ports/records.ts';
import type { Field } from '../query/field.ts';
import { FORMAT_VERSION } from '../version.ts';
import type { CHANGE_TYPES, ComparisonTable, FINDING_STATUSES } from './fields.ts';
import type { OriginMap } from './hosts.ts';

export const COMPARISON_STATUSES = ['running', 'done', 'failed'] as const;

/** Two finished crawls, side by side. Its tables hold all that they need, so either crawl can be archived. */
export interface Comparison {
  readonly id: number;
  readonly ownerId: number;
  /** That of the current crawl. */
  readonly projectId: number;
  readonly previousId: number;
  readonly currentId: number;
  readonly origins: OriginMap;
  readonly createdAt: number;
  readonly status: (typeof COMPARISON_STATUSES)[number];
  readonly failure: string | null;
}

export const COMPARISONS = new Records<Comparison>('crawl over crawl', 'comparisons');

type StatusCounts = Readonly<Record<(typeof FINDING_STATUSES)[number], number>>;

/** A comparison at a glance. */
export interface ComparisonSummary {
  readonly health_score: { readonly previous: number | null; readonly current: number | null };
  /** These three are missing where both crawls were of score version 1 when it was made. */
  readonly score_version?: { readonly previous: number; readonly current: number };
  readonly partial?: { readonly previous: string | null; readonly current: string | null };
  readonly verdict?: string | null;
  readonly pages: Readonly<Record<(typeof CHANGE_TYPES)[number] | 'not_reached', number>>;
  /** The most widespread comes first. */
  readonly changed_fields: readonly { readonly field: string; readonly pages: number }[];
  readonly findings: StatusCounts;
  /** Those with new findings come first, and then those with fixed ones; each by severity. */
  readonly rules: readonly (StatusCounts & {
    readonly rule: string;
    readonly title: string;
    readonly severity: Severity;
  })[];
}

/** What is stored beside its tables. */
export interface Manifest {
  readonly summary: ComparisonSummary;
  /** The two forms of each page field that the crawls had when it was made. */
  readonly sidedFields: readonly Field[];
}

export function comparisonRoot(id: number): string {
  return `comparisons/${id}/`;
}

export function comparisonFolder(id: number): string {
  return `${comparisonRoot(id)}v${FORMAT_VERSION}/`;
}

export function comparisonKey(id: number, file: `${ComparisonTable}.parquet` | 'manifest.json'): string {
  return comparisonFolder(id) + file;
}
