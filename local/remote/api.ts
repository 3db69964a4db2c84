import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zod';
import { WireCrawl } from '../../functions/api/rest/crawls.ts';
import { ErrorReply } from '../../functions/api/rest/errors.ts';
import { InputError, Refusal, type RefusalKind } from '../../shared/errors.ts';
import { evidentAddress, hostOf, spaceOf } from '../../shared/http/address-guard.ts';
import { describeFailure, failureOf } from '../../shared/http/failure.ts';
import { clip } from '../../shared/text/strings.ts';

const MAX_REDIRECTS = 100;
const KINDS: Record<string, RefusalKind> = {
  invalid_state_for_request: 'conflict',
  duplicate_entry: 'duplicate',
  resource_not_found: 'not_found',
};
/** Once the server has answered, it is given about a minute to come back. Before that, the URL is more likely wrong. */
const RETRY_DELAYS_MS = [500, 1000, 2000, 4000, 8000, 15_000, 30_000];

/** A client of the REST API. The token goes to this one origin. */
export class RemoteApi {
  /** Without `/api/v2` or a final slash. */
  readonly url: string;
  readonly #token: string;
  #hasAnswered = false;

  constructor(typed: string) {
    const url = URL.parse(typed.trim());
    if (url === null || !/^https?:$/.test(url.protocol) || url.username || url.password)
      throw new InputError('--remote must be the URL that "cdk deploy" or "gossamer serve" printed.');
    const address = evidentAddress(hostOf(url.href));
    if (url.protocol === 'http:' && (address === undefined || spaceOf(address) !== 'loopback'))
      throw new InputError(
        '--remote must be https unless it is on this machine, or the token would travel unencrypted.',
      );
    this.url = url.origin + url.pathname.replace(/(?:\/api\/v2)?\/*$/, '');
    this.#token = (process.env.GOSSAMER_TOKEN || process.env.GOSSAMER_ADMIN_TOKEN || '').trim();
    if (!/^[!-~]+$/.test(this.#token)) throw new InputError('Set GOSSAMER_TOKEN to an access token for --remote.');
  }

  /** The value of that header, for this origin alone. */
  get authorization(): string {
    return `Bearer ${this.#token}`;
  }

  async call<Reply>(
    method: 'GET' | 'POST' | 'PUT' | 'DELETE',
    path: string,
    schema: z.ZodType<Reply>,
    body?: object,
  ): Promise<Reply> {
    const reply = schema.safeParse(parsed(await (await this.#request(method, path, body)).text()));
    if (reply.success) return reply.data;
    throw new InputError(`${this.url} does not answer as this release of Gossamer does.`);
  }

  async download(path: string, body: object, file: string): Promise<void> {
    await pipeline((await this.#request('POST', path, body)).body ?? [], createWriteStream(file));
  }

  async delete(path: string): Promise<void> {
    await this.#request('DELETE', path, undefined);
  }

  async bytes(path: string): Promise<Uint8Array> {
    return (await this.#request('GET', path, undefined)).bytes();
  }

  /** Newest first. */
  async crawls(limit: number, oql: object = {}): Promise<WireCrawl[]> {
    const query = new URLSearchParams({ limit: String(limit), filters: JSON.stringify(oql) });
    return (await this.call('GET', `/crawls?${query}`, z.object({ crawls: z.array(WireCrawl.loose()) }))).crawls;
  }

  /** A large reply comes by way of redirects: to this API while it is being written, and then to a signed link. */
  async #request(method: string, path: string, body: object | undefined): Promise<Response> {
    let response = await this.#exchange(method, new URL(`${this.url}/api/v2${path}`), body);
    for (
      let hops = 0;
      response.status === 303 || (response.status === 302 && (hops > 0 || path.includes('/screenshot?')));
      hops++
    ) {
      if (hops === MAX_REDIRECTS) throw new InputError(`${this.url} did not finish in time.`);
      response = await this.#exchange('GET', new URL(response.headers.get('location') ?? '', response.url));
    }
    const { status } = response;
    if (status === 200 || status === 204) return response;
    const { data: error } = ErrorReply.safeParse(parsed(await response.text()));
    if (error === undefined) {
      const state = status >= 500 || status === 429 ? 'is busy, or has failed' : 'does not answer as Gossamer does';
      throw new InputError(`${this.url} ${state} (status ${status}).`);
    }
    throw new Refusal(KINDS[error.type] ?? 'invalid', `${this.url} says: ${clip(error.message, 2000)}`, {
      code: error.code ?? undefined,
    });
  }

  async #exchange(method: string, url: URL, body?: object): Promise<Response> {
    const headers: Record<string, string> = url.href.startsWith(`${this.url}/api/`)
      ? { authorization: this.authorization, 'content-type': 'application/json' }
      : {};
    for (let attempt = 0; ; attempt++) {
      const delayMs = RETRY_DELAYS_MS[attempt];
      // A POST that got no answer may have been carried out.
      const mayRepeat = delayMs !== undefined && method === 'GET';
      try {
        const response = await fetch(url, { method, headers, body: body && JSON.stringify(body), redirect: 'manual' });
        const { status } = response;
        this.#hasAnswered = true;
        // These two come from API Gateway, before anything is done.
        if (!(status === 429 || status === 503 ? delayMs !== undefined : status >= 500 && mayRepeat)) return response;
        await response.body?.cancel();
      } catch (error) {
        if (!mayRepeat || !this.#hasAnswered)
          throw new InputError(`Cannot reach ${url.origin}: ${describeFetchError(error)}.`);
      }
      await sleep(delayMs);
    }
  }
}

export function describeFetchError(error: unknown): string {
  return describeFailure(failureOf((error as Error).cause ?? error));
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
