import type { Severity } from '../../../shared/audit/rule.ts';

/** An element with `data-tone` has the colours of that tone, as the report does. */
export type Tone = Severity | 'good' | 'muted';

export const SEVERITY_NAMES: Record<Severity, string> = { error: 'Error', warning: 'Warning', info: 'Note' };

export function toneOfScore(score: number | null): Tone {
  if (score === null) return 'muted';
  return score >= 90 ? 'good' : score >= 70 ? 'warning' : 'error';
}

export function toneOfStatus(code: number | null): Tone {
  if (code === null) return 'muted';
  return code < 300 ? 'good' : code < 400 ? 'info' : 'error';
}
