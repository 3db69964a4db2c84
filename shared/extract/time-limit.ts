import { type Context, createContext, Script } from 'node:vm';

const CALL = new Script('work()');
let context: Context | undefined;

/** Runs synchronous work, and gives undefined if it had to be stopped. Only a script can be stopped midway. */
export function within<Result>(limitMs: number, work: () => Result): { result: Result } | undefined {
  context ??= createContext();
  context.work = work;
  try {
    return { result: CALL.runInContext(context, { timeout: limitMs }) };
  } catch (error) {
    if ((error as { code?: string }).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return undefined;
    throw error;
  } finally {
    context.work = undefined;
  }
}
