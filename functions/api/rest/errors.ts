import * as z from 'zod';
import { Refusal, type RefusalKind } from '../../../shared/errors.ts';
import { headOf, lineOf } from '../faults.ts';
import type { Services } from '../services.ts';

export const ErrorReply = z
  .object({
    type: z.string(),
    code: z.string().optional(),
    message: z.string(),
    fields: z.array(z.object({ name: z.string(), type: z.string(), message: z.string() })).optional(),
  })
  .meta({ id: 'Error' });

const TYPES: Record<RefusalKind, string> = {
  unauthenticated: 'unauthorized',
  forbidden: 'forbidden',
  quota: 'quota_error',
  invalid: 'invalid_request',
  duplicate: 'duplicate_entry',
  not_found: 'resource_not_found',
  conflict: 'invalid_state_for_request',
  too_large: 'invalid_request',
  throttled: 'too_many_requests',
};

export function errorReply(error: unknown, onFault?: Services['onFault']): Response {
  const message = lineOf(error, onFault);
  if (!(error instanceof Refusal)) return Response.json({ type: 'internal_error', message }, headOf(error));
  const fields = error.problems.map(({ key, type, message }) => ({ name: key, type, message: `${key} ${message}.` }));
  const body: z.infer<typeof ErrorReply> = {
    type: error.kind === 'invalid' && fields.length > 0 ? 'invalid_request_parameters' : TYPES[error.kind],
    code: error.code,
    message,
    fields: fields.length > 0 ? fields : undefined,
  };
  return Response.json(body, headOf(error));
}
