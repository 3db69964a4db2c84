import * as z from 'zod';

const count = z.int().nonnegative().default(0);

/**
 * What travels between the steps of an execution: numbers only, and none that a restart needs. An execution keeps its
 * definition through a deploy, so whatever is added here needs a default.
 */
export const RunState = z.object({
  crawlId: z.int().positive(),
  generation: z.int().positive(),
  /** Times round the loop in this execution. */
  turn: count,
  /** The wave being waited for, and at the last look its number of parts and when a fetcher had last tried it. */
  wave: count,
  parts: count,
  triedAt: count,
  /** Looks since its last new part: those after a try, and those in a row without one. */
  stalls: count,
  idleLooks: count,
  /** Times that this execution has sent for outside data. */
  gatherings: count,
  /** The planner's decision. */
  next: z.enum(['wait', 'pause', 'take_turn', 'inherit', 'gather', 'hand_over', 'analyse', 'end']).default('wait'),
});

export type RunState = z.infer<typeof RunState>;
