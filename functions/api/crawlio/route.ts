import type { Caller, Scope } from '../../../shared/accounts/access.ts';
import type { Crawl } from '../../../shared/crawl/record.ts';
import { Refusal } from '../../../shared/errors.ts';
import { isUnderWay, putOnDesk, readDesk } from '../../../shared/projects/desk.ts';
import type { PlainCall } from '../plain-call.ts';

export interface Call extends PlainCall {
  readonly caller: Caller;
}

/** Anything but a `Response` is sent as JSON, with status 200. */
export type Reply = Promise<object>;

/** Unless it names a scope, a GET needs `projects:read`, and any other method `projects:write`. */
export interface Route {
  readonly method: 'GET' | 'POST' | 'PATCH' | 'DELETE';
  readonly path: string;
  readonly scope?: Scope;
  readonly maxBodyMb?: number;
  handle(call: Call): Reply;
}

export function created(body: object): Response {
  return Response.json(body, { status: 201 });
}

export function accepted(body: object): Response {
  return Response.json(body, { status: 202 });
}

/** No request of this API names a crawl. Each means the one that its caller last started or loaded. */
export async function crawlInHand({ table, caller }: Call): Promise<Crawl | undefined> {
  return (await readDesk(table, caller))?.crawl;
}

export async function currentCrawl(call: Call): Promise<Crawl> {
  const crawl = await crawlInHand(call);
  if (crawl === undefined) throw new Refusal('conflict', 'There is no crawl. Start one with POST /start.');
  return crawl;
}

export async function takeInHand({ table, caller }: Call, crawlId: number): Promise<void> {
  if (!(await putOnDesk(table, caller, crawlId))) throw new Refusal('conflict', 'Another crawl has just begun.');
}

/** `wish` completes "Stop it, or let it end, before you". */
export async function requireIdle(call: Call, wish: string): Promise<void> {
  const crawl = await crawlInHand(call);
  if (crawl !== undefined && isUnderWay(crawl))
    throw new Refusal('conflict', `A crawl is under way. Stop it, or let it end, before you ${wish}.`);
}
