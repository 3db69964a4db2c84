import type { Context } from 'hono';
import { Refusal } from '../../shared/errors.ts';
import { isDeeper, MAX_DEPTH } from '../../shared/input.ts';
import type { Table } from '../../shared/ports/table.ts';
import { readJsonObject } from './body.ts';
import { headOf, lineOf } from './faults.ts';
import type { Env, Services } from './services.ts';
import type { Visit } from './visit.ts';

/** A request to a door whose routes check their own input. */
export interface PlainCall extends Pick<Services, 'ports' | 'engine'> {
  readonly table: Table;
  readonly visit: Visit;
  /** What stands in the path. */
  readonly params: Readonly<Record<string, string | undefined>>;
  readonly query: Readonly<Record<string, string | undefined>>;
  readonly body: Readonly<Record<string, unknown>>;
}

export async function readPlainCall(
  { ports, engine }: Services,
  { req, var: { visit } }: Context<Env>,
  maxBodyMb?: number,
): Promise<PlainCall> {
  const body = await readJsonObject(req.raw, maxBodyMb);
  if (isDeeper(body, MAX_DEPTH))
    throw new Refusal('invalid', `The request body is nested over ${MAX_DEPTH} levels deep.`);
  return { ports, engine, table: ports.table, visit, params: req.param(), query: req.query(), body };
}

/** An error as one line, with the status and headers of its reply. */
export function plainError(
  error: unknown,
  onFault: Services['onFault'],
): { message: string; status: number; headers: Record<string, string> } {
  return { message: lineOf(error, onFault), ...headOf(error) };
}
