import type { BatchState } from '../crawl/parts.ts';
import type { Task } from '../crawl/wave.ts';

export interface Job {
  readonly index: number;
  readonly task: Task;
  /** Requests that have been made and have ended. */
  attempts: number;
  /** When it may start; infinite while it is in flight. */
  dueAt: number;
  /** The page has offered a pre-rendered copy of itself. */
  wantsSnapshot?: boolean;
  /** It has redirected to itself with a new cookie. */
  wasSentRound?: boolean;
}

/** The tasks of a batch that have no row yet. Retries go before new ones, and hold no connection while they wait. */
export class Worklist {
  readonly #tasks: readonly Task[];
  readonly #open = new Map<number, Job>();
  #next: number;

  constructor(tasks: readonly Task[], { next, open }: BatchState) {
    this.#tasks = tasks;
    this.#next = next;
    for (const [index, attempts] of open) this.#begin(index).attempts = attempts;
  }

  get isDone(): boolean {
    return this.#next === this.#tasks.length && this.#open.size === 0;
  }

  /** When a job is next ready; infinite if all are in flight. */
  dueAt(): number {
    if (this.#next < this.#tasks.length) return 0;
    return Math.min(...[...this.#open.values()].map(({ dueAt }) => dueAt));
  }

  /** The task of the job that `take` would give, if there is one. */
  peek(now: number): Task | undefined {
    return this.#open.values().find(({ dueAt }) => dueAt <= now)?.task ?? this.#tasks[this.#next];
  }

  /** Call only once `dueAt` has passed. */
  take(now: number): Job {
    const job = this.#open.values().find(({ dueAt }) => dueAt <= now) ?? this.#begin(this.#next++);
    job.dueAt = Number.POSITIVE_INFINITY;
    return job;
  }

  find(index: number): Job | undefined {
    return this.#open.get(index);
  }

  settle(job: Job): void {
    this.#open.delete(job.index);
  }

  snapshot(): Pick<BatchState, 'next' | 'open'> {
    return { next: this.#next, open: [...this.#open.values()].map(({ index, attempts }) => [index, attempts]) };
  }

  #begin(index: number): Job {
    const task = this.#tasks[index];
    if (task === undefined) throw new Error(`The batch has no task ${index}.`);
    const job = { index, task, attempts: task.attempts, dueAt: 0 };
    this.#open.set(index, job);
    return job;
  }
}
