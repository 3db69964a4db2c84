import { randomUUID } from 'node:crypto';
import { StateMachine } from 'aws-local-stepfunctions';
import { messageOf } from '../../shared/errors.ts';
import { type Execution, type ExecutionState, executionName } from '../../shared/ports/workflow.ts';
import { crawlMachine, RECORDED_FAILURE, WAIT_STEPS } from '../../shared/workflow/definition.ts';

type Json = Parameters<StateMachine['run']>[0];
export type StepHandler = (event: unknown) => Promise<unknown>;

const LOCAL_FUNCTION = 'arn:aws:lambda:local:000000000000:function:step';
const DEFINITION = crawlMachine({ planner: LOCAL_FUNCTION, analyst: LOCAL_FUNCTION });

interface Run {
  readonly crawlId: number;
  abort?: () => void;
  wait?: { readonly token: string; readonly end: () => void };
}

export function crawlOfToken(token: string): number {
  return Number.parseInt(token, 10);
}

/** Runs, in this process, the definition that is deployed to Step Functions. */
export class MachineRunner {
  // A test validates the definition, which would take half a second here.
  readonly #machine = new StateMachine(DEFINITION, {
    validationOptions: { noValidate: true },
  });
  readonly #handleStep: StepHandler;
  readonly #ended = new Set<string>();
  readonly #runs = new Map<string, Run>();
  readonly #steps = new Set<Promise<unknown>>();
  #closed = false;

  constructor(handleStep: StepHandler) {
    this.#handleStep = handleStep;
  }

  /** Settles when the execution ends, and rejects only if it failed without recording why. */
  async run(execution: Execution): Promise<void> {
    const name = executionName(execution);
    if (this.stateOf(execution) !== 'unknown' || this.#closed) return;
    const run: Run = { crawlId: execution.crawlId };
    this.#runs.set(name, run);
    const handlers = Object.fromEntries([
      // Every state has one, since the library would send a task without it to AWS.
      ...Object.keys(DEFINITION.States).map((step) => [step, (event: Json) => this.#call(event)]),
      ...WAIT_STEPS.map((step) => [step, (event: Json) => this.#wait(run, event)]),
    ]);
    const { abort, result } = this.#machine.run(
      { ...execution },
      {
        overrides: { taskResourceLocalHandlers: handlers },
        // The library issues no tokens. Each wait replaces this one with its own.
        context: { Task: { Token: name } },
        noThrowOnAbort: true,
      },
    );
    run.abort = abort;
    try {
      await result;
    } catch (error) {
      if (((error as Error).cause as Error | undefined)?.name !== RECORDED_FAILURE) throw error;
    } finally {
      this.#runs.delete(name);
      this.#ended.add(name);
    }
  }

  stateOf(execution: Execution): ExecutionState {
    const name = executionName(execution);
    return this.#runs.has(name) ? 'running' : this.#ended.has(name) ? 'ended' : 'unknown';
  }

  /** The crawls that have an execution here. */
  get crawlIds(): number[] {
    return [...this.#runs.values()].map(({ crawlId }) => crawlId);
  }

  /** Ends a crawl's wait: the one with this token, or without a token whichever it is in. */
  wake(crawlId: number, token?: string): void {
    for (const run of this.#runs.values()) {
      if (run.crawlId === crawlId && (token === undefined || token === run.wait?.token)) run.wait?.end();
    }
  }

  /** Ends every execution, and waits for the steps that are under way. */
  async close(): Promise<void> {
    this.#closed = true;
    for (const { abort, wait } of this.#runs.values()) {
      abort?.();
      wait?.end();
    }
    await Promise.allSettled(this.#steps);
  }

  async #call(event: unknown): Promise<unknown> {
    if (this.#closed) return {};
    const step = this.#handleStep(event);
    this.#steps.add(step);
    try {
      return await step;
    } catch (error) {
      throw new Error(JSON.stringify({ errorMessage: messageOf(error) }));
    } finally {
      this.#steps.delete(step);
    }
  }

  async #wait(run: Run, event: Json): Promise<unknown> {
    const token = `${run.crawlId}-${randomUUID()}`;
    const { promise, resolve } = Promise.withResolvers<void>();
    run.wait = { token, end: resolve };
    await this.#call({ ...(event as { Payload: object }).Payload, token });
    if (!this.#closed) await promise;
    return {};
  }
}
