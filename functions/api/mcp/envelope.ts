import { PRODUCT_VERSION } from '../../../shared/version.ts';
import { fit, fitNotes } from './budget.ts';
import type { Call } from './tool.ts';

/** Longer arguments are not repeated in the reply. */
const MAX_ECHO_LENGTH = 5000;

export interface Page {
  readonly counts: { readonly total: number; readonly offset: number; readonly limit: number };
  readonly rows: Iterable<object> | AsyncIterable<object>;
  /** Asked once the rows have been read, with how many of them the reply holds. */
  notesOn(count: number): string[];
  readonly remedy?: string;
}

export interface Envelope {
  readonly __meta__: object;
  readonly results: object[];
}

/** The reply that clients of mcp-server-webcrawl know. */
export async function envelope(
  method: string,
  { given, startedAt }: Call<unknown>,
  { counts, rows, notesOn, remedy }: Page,
): Promise<Envelope> {
  const echo = JSON.stringify(given).length > MAX_ECHO_LENGTH ? {} : given;
  const meta = (): object => ({
    generator: `gossamer (${PRODUCT_VERSION})`,
    generated: new Date().toISOString(),
    request: { method, arguments: echo, time: (Date.now() - startedAt) / 1000 },
    results: counts,
  });
  const fitted = await fit(rows, { beside: meta(), offset: counts.offset, remedy });
  const errors = fitNotes([...fitted.notes, ...notesOn(fitted.rows.length)]);
  return { __meta__: { ...meta(), errors }, results: fitted.rows };
}
