import { serialize } from 'hono/utils/cookie';
import { ADMIN, type Caller } from '../../shared/accounts/access.ts';
import { endSession, type OpenedSession, resumeSession, SESSION_SECRET } from '../../shared/accounts/sessions.ts';
import type { Visitor } from '../../shared/accounts/sign-in.ts';
import type { Admission } from '../../shared/accounts/standing.ts';
import { authenticate } from '../../shared/accounts/tokens.ts';
import { Refusal } from '../../shared/errors.ts';
import { clientOf } from '../../shared/http/client-address.ts';
import type { Table } from '../../shared/ports/table.ts';

export interface Entrance extends Admission {
  /** The addresses and networks whose forwarding headers are believed. */
  readonly trustedProxies: readonly string[];
}

const COOKIE = 'session';
const LOOPBACK_HOST = /^(?:localhost|127\.0\.0\.1|\[::1\])(?::\d+)?$/i;
const GRAPHQL_PATH = /^\/graphql\/?$/;
/** Elsewhere these are not read, since a gateway in front may use them for keys of its own. */
const GRAPHQL_HEADERS = ['x-auth-token', 'x-api-key'];
const TOKEN_HEADERS = ['x-oncrawl-token', 'x-crawlio-mcp-token'];
const SAFE_METHODS = ['GET', 'HEAD', 'OPTIONS'];

/** Cookies know nothing of ports, so on a laptop some of this name may be other programs'. */
function sessionIn(header: string): string | undefined {
  return header
    .split(';')
    .map((pair) => pair.trim().split('='))
    .find(([name, value = '']) => name === COOKIE && SESSION_SECRET.test(value))?.[1];
}

/** Who a request is from, and the cookie that its reply is to set. */
export class Visit {
  readonly visitor: Visitor;
  /** As the client sees it. */
  readonly url: URL;
  setCookie: string | undefined;
  /** Set once `caller` has let someone in. */
  knownCaller: Caller | undefined;
  readonly #table: Table;
  readonly request: Request;
  readonly #token: string | undefined;
  readonly #session: string | undefined;

  constructor(table: Table, entrance: Entrance, request: Request, peer: string) {
    const { headers } = request;
    const { address, isProxied } = clientOf(peer, headers, entrance.trustedProxies);
    this.visitor = { ...entrance, address };
    this.url = new URL(request.url);
    if (isProxied && /^https\b/i.test(headers.get('x-forwarded-proto') ?? '')) this.url.protocol = 'https:';
    this.#table = table;
    this.request = request;
    const bearer = /^Bearer\b *(.*)$/i.exec(headers.get('authorization') ?? '')?.[1];
    const others = GRAPHQL_PATH.test(this.url.pathname) ? GRAPHQL_HEADERS : TOKEN_HEADERS;
    this.#token = bearer ?? others.map((name) => headers.get(name)).find((value) => value !== null) ?? undefined;
    this.#session = sessionIn(headers.get('cookie') ?? '');
  }

  /** The secret of a session that came in the place of a token, as GraphQL's clients send it. */
  get sessionToken(): string | undefined {
    return GRAPHQL_PATH.test(this.url.pathname) && SESSION_SECRET.test(this.#token ?? '') ? this.#token : undefined;
  }

  /** Refuses what no route may see. */
  screen(): void {
    // A site can point its own name at loopback, and would then count as this server's origin.
    const hosts = [this.url.host, this.request.headers.get('host') ?? this.url.host];
    if (this.visitor.isLocal && !hosts.every((host) => LOOPBACK_HOST.test(host)))
      throw new Refusal('forbidden', 'A local server answers only at localhost and 127.0.0.1.', { code: 'wrong_host' });
    if (!SAFE_METHODS.includes(this.request.method) && this.#token === undefined) this.#requireOwnOrigin();
  }

  /** By a token, else a session, else as the admin of a local server. Refuses anyone else. */
  async caller(): Promise<Caller> {
    this.knownCaller = await this.#identify();
    return this.knownCaller;
  }

  async #identify(): Promise<Caller> {
    if (this.sessionToken !== undefined) return resumeSession(this.#table, this.visitor, this.sessionToken);
    if (this.#token !== undefined) return authenticate(this.#table, this.visitor, this.#token);
    if (this.#session === undefined && !this.visitor.isLocal)
      throw new Refusal('unauthenticated', 'Sign in, or send an access token as "Authorization: Bearer TOKEN".');
    this.#requireOwnOrigin();
    if (this.#session === undefined) return ADMIN;
    return resumeSession(this.#table, this.visitor, this.#session).catch((error: unknown) => {
      if (error instanceof Refusal) this.#writeCookie('', 0);
      throw error;
    });
  }

  /** Undefined for a stranger. An ended session counts as none, since this reply takes its cookie away. */
  callerIfAny(): Promise<Caller | undefined> {
    return this.caller().catch((error: unknown) => {
      if (!(error instanceof Refusal) || error.code === 'cross_site') throw error;
      return this.visitor.isLocal && this.#token === undefined ? ADMIN : undefined;
    });
  }

  /** It takes the place of the one that the request came with. */
  async enter({ secret, endsAt }: OpenedSession): Promise<void> {
    await this.leave();
    this.#writeCookie(secret, Math.floor((endsAt - Date.now()) / 1000));
  }

  async leave(): Promise<void> {
    if (this.#session === undefined) return;
    await endSession(this.#table, this.#session);
    this.#writeCookie('', 0);
  }

  #writeCookie(value: string, maxAge: number): void {
    const secure = this.url.protocol === 'https:';
    this.setCookie = serialize(COOKIE, value, { path: '/', httpOnly: true, sameSite: 'Strict', secure, maxAge });
  }

  /**
   * A page cannot forge these headers, and a browser sends one with each request that could change anything. A script
   * sends none. Another port is another origin, though it gets the same cookies.
   */
  #requireOwnOrigin(): void {
    const { headers } = this.request;
    const site = headers.get('sec-fetch-site');
    const source = headers.get('origin') ?? headers.get('referer');
    const isOwn =
      site === null
        ? source === null || URL.parse(source)?.host === this.url.host
        : /^(?:same-origin|none)$/.test(site);
    if (!isOwn)
      throw new Refusal('forbidden', "A request from another site's page needs a token.", { code: 'cross_site' });
  }
}
