export const JOB_KINDS = [
  'export',
  'copy',
  'shelve',
  'index',
  'compare',
  'read',
  'profile',
  'rankings',
  'logs',
  'login',
  'capture',
  'report',
] as const;

/** Work that is too long for a request: a data export, a search index, a comparison, reading an upload, or moving a crawl to or from the archive. */
export interface Job {
  readonly kind: (typeof JOB_KINDS)[number];
  /** Of the record that says what to do. */
  readonly id: number;
}

/** A job that has not ended after this long is dead. It is Lambda's limit, and a little. */
export const JOB_LIFETIME_MS = 16 * 60_000;

export interface Jobs {
  /** Does not wait for it. It may run twice or never: stored state says what is done. */
  start(job: Job): Promise<void>;
}
