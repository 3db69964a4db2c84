import { Signal } from '../ui/signal.ts';

export const API = '/api/v2';

export interface FieldProblem {
  readonly name: string;
  readonly message: string;
}

/** A refusal by the server. The status is 0 if nothing answered. */
export class ApiError extends Error {
  readonly status: number;
  readonly code: string | undefined;
  readonly fields: readonly FieldProblem[];

  constructor(status: number, reply: { message?: string; code?: string; fields?: FieldProblem[] }) {
    super(reply.message ?? `The server answered with the status ${status}.`);
    this.status = status;
    this.code = reply.code;
    this.fields = reply.fields ?? [];
  }
}

/** What the latest request showed of the way to the server. */
export const connection = new Signal<'open' | 'unreachable' | 'shut_out'>('open');

export async function request<Reply = void>(
  method: 'GET' | 'POST' | 'PUT' | 'DELETE',
  path: string,
  body?: unknown,
  signal?: AbortSignal,
): Promise<Reply> {
  const headers = body === undefined ? undefined : { 'content-type': 'application/json' };
  const response = await fetch(API + path, { method, headers, body: JSON.stringify(body), signal }).catch((error) => {
    if (signal?.aborted) throw error;
    connection.set('unreachable');
    throw new ApiError(0, { message: 'The server cannot be reached.' });
  });
  if (response.ok) {
    connection.set('open');
    return response.status === 204 ? (undefined as Reply) : response.json();
  }
  // A proxy's error is no JSON.
  const error = new ApiError(response.status, await response.json().catch(() => ({})));
  const isShutOut = path !== '/session' && (error.status === 401 || error.code === 'suspended');
  connection.set(isShutOut ? 'shut_out' : 'open');
  throw error;
}
