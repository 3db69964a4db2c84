import { Refusal } from '../../shared/errors.ts';
import { isObject } from '../../shared/input.ts';
import { parseJsonBytes } from '../../shared/text/json.ts';

/** A request's JSON, whatever its Content-Type, which scripts often leave out. Undefined if it has no body. */
export async function readJson(request: Request, maxMb = 1): Promise<unknown> {
  const maxBytes = maxMb * 1024 * 1024;
  const tooLarge = (): Refusal =>
    new Refusal('too_large', `The request body is over the limit of ${maxMb} MB.`, { code: 'body_too_large' });
  if (Number(request.headers.get('content-length')) > maxBytes) throw tooLarge();
  const chunks: Uint8Array[] = [];
  let size = 0;
  // Cancelling would close the connection before the client had its answer.
  for await (const chunk of request.body?.values({ preventCancel: true }) ?? []) {
    size += chunk.length;
    if (size > maxBytes) throw tooLarge();
    chunks.push(chunk);
  }
  if (size === 0) return undefined;
  return parseJsonBytes(
    Buffer.concat(chunks),
    (cause) => new Refusal('invalid', `Cannot use the request body: ${cause}.`),
  );
}

/** No body counts as an empty object. */
export async function readJsonObject(request: Request, maxMb?: number): Promise<Record<string, unknown>> {
  const body = (await readJson(request, maxMb)) ?? {};
  if (!isObject(body)) throw new Refusal('invalid', 'The request body must be a JSON object.');
  return body;
}
