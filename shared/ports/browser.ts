import * as z from 'zod';
import type { CrawlConfig } from '../crawl/config.ts';
import type { SavedCookie } from '../http/cookies.ts';
import type { ResponseHeaders } from '../http/headers.ts';
import { LoginCookie } from '../logins/cookie.ts';
import { BrowserRequest, ConsoleMessage, Paints, type Vitals } from '../render/facts.ts';
import { MAX_LINK_LENGTH } from '../url/resolve.ts';

/** So that a page fits in a call of a function, both ways. */
export const MAX_RENDERED_BYTES = 4 * 1024 * 1024;
export const MAX_RENDER_SECONDS = 60;

/** All that a browser is told of a crawl. It reads no stored data. */
export interface BrowserVisit {
  readonly crawlId: number;
  /** With its secrets in the clear. */
  readonly config: CrawlConfig;
  readonly url: string;
  readonly cookies: readonly SavedCookie[];
}

export type PageVisit = Omit<BrowserVisit, 'crawlId'>;

export interface RenderOrder extends BrowserVisit {
  /** The answer that was fetched. The page is not asked for again. */
  readonly headers: ResponseHeaders;
  /** Base64. */
  readonly body: string;
}

export const Rendering = z.object({
  /** One of these three. */
  html: z.string().optional(),
  redirect: z.string().optional(),
  error: z.string().max(1000).optional(),
  paints: Paints.optional(),
  /** Base64 of a JPEG. */
  screenshot: z.string().optional(),
  messages: z.array(ConsoleMessage),
  errorCount: z.int().nonnegative(),
  requests: z.array(BrowserRequest),
});
export type Rendering = z.infer<typeof Rendering>;

/** A page where its redirects ended, with the answer that it came in. */
export const Sight = Rendering.extend({
  url: z.string().max(MAX_LINK_LENGTH),
  status: z.int().optional(),
  headers: z.record(z.string(), z.union([z.string(), z.array(z.string())]).optional()).optional(),
});
export type Sight = z.infer<typeof Sight>;

export interface LoginOrder extends Pick<BrowserVisit, 'config' | 'url'> {
  /** Only its cookies come back. */
  readonly domain: string;
  /** In a window, if there is a display and a browser that can show one. */
  readonly mayShow: boolean;
}

export const LoginOutcome = z.object({ cookies: z.array(LoginCookie), error: z.string().max(1000).optional() });
export type LoginOutcome = z.infer<typeof LoginOutcome>;

/** Someone who is waiting at this machine. */
export interface Person {
  /** Called as a window opens. The promise resolves when the person says that the login is done. */
  onWindow(): Promise<void>;
}

/** There is no browser, or it does not start. No page is to blame, and the message says what to do. */
export class NoBrowser extends Error {
  override readonly name = 'NoBrowser';
}

/**
 * Chromium. Each visit has a fresh profile. Every request that a page makes is held to the address guard, robots.txt
 * and the crawl's rules for credentials. A page that hangs or crashes gives an error in the result, in time, and
 * affects no other. Only `NoBrowser` and failures on our side reject.
 */
export interface Browser {
  render(order: RenderOrder, signal: AbortSignal): Promise<Rendering>;
  measure(visit: BrowserVisit, signal: AbortSignal): Promise<Vitals>;
}

/** The same Chromium, for one page that a user asks for. That is no crawl, so robots.txt is not read. The guard holds. */
export interface SingleVisits {
  look(visit: PageVisit): Promise<Sight>;
  logIn(order: LoginOrder, person?: Person): Promise<LoginOutcome>;
}
