/** Something that the user gave us cannot be used. The message names the cause and is shown without a stack trace. */
export class InputError extends Error {
  override readonly name = 'InputError';
}

export type RefusalKind =
  | 'unauthenticated'
  | 'forbidden'
  | 'quota'
  | 'invalid'
  | 'not_found'
  | 'duplicate'
  | 'conflict'
  | 'too_large'
  | 'throttled';

/** What is wrong with one field of some input. */
export interface Problem {
  readonly key: string;
  readonly type: 'required' | 'invalid' | 'unknown' | 'duplicate';
  /** Completes a sentence that starts with the key. It never repeats a value that could be a secret. */
  readonly message: string;
}

/** A request that is turned down. Each door has its own way to say each kind. */
export class Refusal extends InputError {
  readonly kind: RefusalKind;
  /** For programs that tell one refusal of a kind from another. */
  readonly code: string | undefined;
  readonly problems: readonly Problem[];
  readonly retryAfterSeconds: number | undefined;

  constructor(
    kind: RefusalKind,
    message: string,
    more: Partial<Pick<Refusal, 'code' | 'problems' | 'retryAfterSeconds'>> = {},
  ) {
    super(message);
    this.kind = kind;
    this.code = more.code;
    this.problems = more.problems ?? [];
    this.retryAfterSeconds = more.retryAfterSeconds;
  }
}

const MAX_PROBLEMS = 20;

export function refuseFields(all: readonly Problem[]): Refusal {
  const problems = all.slice(0, MAX_PROBLEMS);
  const kind = problems.every(({ type }) => type === 'duplicate') ? 'duplicate' : 'invalid';
  return new Refusal(kind, problems.map(({ key, message }) => `${key} ${message}.`).join('\n'), { problems });
}

export function refuseField(key: string, message: string, type: Problem['type'] = 'invalid'): Refusal {
  return refuseFields([{ key, type, message }]);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` that Node and undici put on their errors, or an empty string. */
export function codeOf(error: unknown): string {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : '';
}

export const DISK_FULL =
  'The disk is full. Free some space, and try again. A crawl that was cut off is kept, and goes on with resume.';

/** By its words, since Node, SQLite and DuckDB each have their own, and only those cross from a thread or a step. */
export function isDiskFull(error: unknown): boolean {
  const isOwn = /\bE(?:NOSPC|DQUOT)\b|No space left on device|Disk quota exceeded|disk is full/i.test(messageOf(error));
  return isOwn || (error instanceof Error && error.cause !== undefined && isDiskFull(error.cause));
}
