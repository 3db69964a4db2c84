import { setTimeout as sleep } from 'node:timers/promises';
import { InvokeCommand, type LambdaClient } from '@aws-sdk/client-lambda';
import * as z from 'zod';
import {
  type Browser,
  type BrowserVisit,
  type LoginOrder,
  LoginOutcome,
  NoBrowser,
  type PageVisit,
  Rendering,
  type RenderOrder,
  Sight,
  type SingleVisits,
} from '../ports/browser.ts';
import { Vitals } from '../render/facts.ts';
import { packJson, unpackJson } from '../text/zstd.ts';

/** What the renderer is called with, and what it answers: JSON, packed, in base64. */
export const Parcel = z.strictObject({ packed: z.string() });
export type Parcel = z.infer<typeof Parcel>;
export type RendererCall =
  | { readonly render: RenderOrder }
  | { readonly measure: BrowserVisit }
  | { readonly look: PageVisit }
  | { readonly logIn: LoginOrder };

const THROTTLED_MS = 2000;
/** How Lambda reports a function that was killed: for its memory, or at its time-out. */
const KILLED = /^(?:Runtime\.(?:ExitError|OutOfMemory)|Sandbox\.Timedout|Function\.ResponseSizeTooLarge)$/;
const CRASHED = 'it crashed the browser';
const CRASH = { error: CRASHED, messages: [], errorCount: 0, requests: [] };

export function parcelOf(value: unknown): Parcel {
  return { packed: packJson(value).toString('base64') };
}

export function contentOf<Content>(parcel: unknown): Content {
  return unpackJson(Buffer.from(Parcel.parse(parcel).packed, 'base64'));
}

/** The Browser port as calls of a function. It runs strangers' scripts, so what it answers is checked like any input. */
export class LambdaBrowser implements Browser, SingleVisits {
  readonly #client: LambdaClient;
  readonly #functionArn: string;

  constructor(client: LambdaClient, functionArn: string) {
    this.#client = client;
    this.#functionArn = functionArn;
  }

  async render(render: RenderOrder, signal: AbortSignal): Promise<Rendering> {
    const rendering = Rendering.safeParse(await this.#call({ render }, signal));
    return rendering.data ?? CRASH;
  }

  async measure(measure: BrowserVisit, signal: AbortSignal): Promise<Vitals> {
    return Vitals.safeParse(await this.#call({ measure }, signal)).data ?? { cwv_error: CRASHED };
  }

  async look(look: PageVisit): Promise<Sight> {
    return Sight.safeParse(await this.#call({ look })).data ?? { ...CRASH, url: look.url };
  }

  async logIn(logIn: LoginOrder): Promise<LoginOutcome> {
    return LoginOutcome.safeParse(await this.#call({ logIn })).data ?? { cookies: [], error: CRASHED };
  }

  /** Undefined if the page killed the function, or the call was abandoned. */
  async #call(call: RendererCall, abortSignal = new AbortController().signal): Promise<unknown> {
    const command = new InvokeCommand({ FunctionName: this.#functionArn, Payload: JSON.stringify(parcelOf(call)) });
    while (!abortSignal.aborted) {
      try {
        const { FunctionError, Payload } = await this.#client.send(command, { abortSignal });
        const reply = JSON.parse(Payload?.transformToString() ?? '{}');
        if (FunctionError === undefined) return contentOf(reply);
        if (KILLED.test(reply.errorType)) return undefined;
        throw reply.errorType === 'NoBrowser'
          ? new NoBrowser(reply.errorMessage)
          : new Error(`The renderer failed: ${reply.errorMessage}`);
      } catch (error) {
        // A new account runs ten functions at a time.
        if (error instanceof Error && error.name === 'TooManyRequestsException') await sleep(THROTTLED_MS);
        else if (!abortSignal.aborted) throw error;
      }
    }
    return undefined;
  }
}
