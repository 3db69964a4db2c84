import type { StateMachineDefinition } from 'aws-local-stepfunctions';

export const WORK_STEPS = [
  'Prepare',
  'Plan',
  'Inherit',
  'HandOver',
  'Gather',
  'Analyse',
  'Audit',
  'Report',
  'Compare',
  'Finish',
  'Notify',
] as const;
export const WAIT_STEPS = ['AwaitWave', 'AwaitResume', 'AwaitTurn'] as const;
/** These need DuckDB and much memory, so on AWS they have a function of their own. */
export const HEAVY_STEPS: readonly string[] = [
  'Inherit',
  'Gather',
  'Analyse',
  'Audit',
  'Report',
  'Compare',
] satisfies WorkStep[];
export const FAILURE_STEP = 'RecordFailure';
/** The error of an execution whose crawl says what went wrong. */
export const RECORDED_FAILURE = 'CrawlFailed';

export type WorkStep = (typeof WORK_STEPS)[number];
export type WaitStep = (typeof WAIT_STEPS)[number];
type State = StateMachineDefinition['States'][string];

/** Lambda's own limit. */
export const STEP_SECONDS = 900;
/** Longer than a batch can go without committing a part: its deadline, and then its slowest request. */
export const WAVE_WAIT_SECONDS = 300;
const PAUSE_WAIT_SECONDS = 3600;

const RETRY = { ErrorEquals: ['States.ALL'], IntervalSeconds: 1, BackoffRate: 2, MaxAttempts: 3 };
/** A new account runs ten functions at a time, and may have none to spare for some minutes. */
const RETRY_THROTTLED = {
  ErrorEquals: ['Lambda.TooManyRequestsException', 'Lambda.ServiceException', 'Lambda.SdkClientException'],
  IntervalSeconds: 2,
  BackoffRate: 2,
  MaxDelaySeconds: 60,
  MaxAttempts: 12,
};
const GIVE_UP = { ErrorEquals: ['States.ALL'], ResultPath: '$.failure', Next: FAILURE_STEP };

/** What a step is billed as. Each Plan is followed by a Route, and each execution has a start and an end. */
export function transitionsOf(step: WorkStep | WaitStep | typeof FAILURE_STEP): number {
  return step === 'Prepare' ? 3 : step === 'Plan' ? 2 : 1;
}

/** The ARNs of the functions that run the steps. */
export interface StepFunctions {
  readonly planner: string;
  readonly analyst: string;
}

/** The crawl, in Amazon States Language. Every task is a call of a function, which is told the step's name. */
export function crawlMachine({ planner, analyst }: StepFunctions): StateMachineDefinition {
  const task = (step: WorkStep | typeof FAILURE_STEP): Extract<State, { Type: 'Task' }> => ({
    Type: 'Task',
    Resource: HEAVY_STEPS.includes(step) ? analyst : planner,
    Parameters: { step, 'state.$': '$' },
    TimeoutSeconds: STEP_SECONDS,
    Retry: [RETRY_THROTTLED, RETRY],
    Next: 'Failed',
  });
  const work = (step: WorkStep, Next: string): State => ({ ...task(step), Catch: [GIVE_UP], Next }) as State;
  // A crawl is worth having without outside data or alerts, and the sweep sends the notices that a step could not.
  const extra = (step: WorkStep, Next: string): State =>
    ({ ...task(step), Catch: [{ ...GIVE_UP, Next }], Next }) as State;
  // Whether a wait ends in a wake-up or a time-out, it only means "look again".
  const wait = (step: WaitStep, TimeoutSeconds: number): State => ({
    Type: 'Task',
    Resource: 'arn:aws:states:::lambda:invoke.waitForTaskToken',
    Parameters: { FunctionName: planner, Payload: { step, 'state.$': '$', 'token.$': '$$.Task.Token' } },
    TimeoutSeconds,
    ResultPath: null,
    Retry: [{ ErrorEquals: ['States.Timeout'], MaxAttempts: 0 }, RETRY_THROTTLED, RETRY],
    Catch: [{ ErrorEquals: ['States.Timeout'], ResultPath: '$.waited', Next: 'Plan' }, GIVE_UP],
    Next: 'Plan',
  });
  const routes = {
    wait: 'AwaitWave',
    pause: 'AwaitResume',
    take_turn: 'AwaitTurn',
    inherit: 'Inherit',
    gather: 'GatherEarly',
    hand_over: 'HandOver',
    analyse: 'Gather',
  };
  return {
    Comment: 'Crawls a site in waves, then analyses it.',
    StartAt: 'Prepare',
    States: {
      Prepare: work('Prepare', 'Plan'),
      Plan: work('Plan', 'Route'),
      Route: {
        Type: 'Choice',
        Choices: Object.entries(routes).map(([next, Next]) => ({ Variable: '$.next', StringEquals: next, Next })),
        Default: 'Ended',
      },
      AwaitWave: wait('AwaitWave', WAVE_WAIT_SECONDS),
      AwaitResume: wait('AwaitResume', PAUSE_WAIT_SECONDS),
      AwaitTurn: wait('AwaitTurn', WAVE_WAIT_SECONDS),
      Inherit: work('Inherit', 'Plan'),
      GatherEarly: extra('Gather', 'Plan'),
      HandOver: work('HandOver', 'Ended'),
      Gather: extra('Gather', 'Analyse'),
      Analyse: work('Analyse', 'Audit'),
      Audit: work('Audit', 'Report'),
      Report: work('Report', 'Compare'),
      Compare: extra('Compare', 'Finish'),
      Finish: work('Finish', 'Notify'),
      Notify: extra('Notify', 'Ended'),
      Ended: { Type: 'Succeed' },
      [FAILURE_STEP]: task(FAILURE_STEP),
      Failed: { Type: 'Fail', Error: RECORDED_FAILURE },
    },
  };
}
