import { codeOf } from '../shared/errors.ts';

/** False if in doubt: the number may be another process's by now. */
export function hasEnded(pid: number): boolean {
  try {
    return !process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'ESRCH';
  }
}
