import { once } from 'node:events';
import { PassThrough } from 'node:stream';
import type { JSONRPCMessage, McpServerFactory } from '@modelcontextprotocol/server';
import { StdioServerTransport, serveStdio } from '@modelcontextprotocol/server/stdio';
import { clip } from '../../shared/text/strings.ts';
import { notify } from '../cli/terminal.ts';

/** The SDK's transport drops the requests in hand when its input ends, so a script that pipes some in would get nothing. */
class PatientTransport extends StdioServerTransport {
  readonly closed = Promise.withResolvers<void>();
  readonly #input: PassThrough;
  readonly #unanswered = new Set<unknown>();
  #isInputOver = false;

  constructor(input = new PassThrough()) {
    super(input);
    this.#input = input;
  }

  override async start(): Promise<void> {
    const deliver = this.onmessage;
    this.onmessage = (message): void => {
      if ('method' in message && 'id' in message) this.#unanswered.add(message.id);
      else if ('method' in message && message.method === 'notifications/cancelled')
        this.#settle(message.params?.requestId);
      deliver?.(message);
    };
    await super.start();
    process.stdin.pipe(this.#input, { end: false });
    process.stdin.once('end', () => {
      // The last line may lack its line feed. Once that is taken in, every request is known.
      this.#input.write('\n', () => {
        this.#isInputOver = true;
        this.#settle(undefined);
      });
    });
  }

  override async send(message: JSONRPCMessage): Promise<void> {
    await super.send(message);
    if (!('method' in message)) this.#settle(message.id);
  }

  override async close(): Promise<void> {
    await super.close();
    this.closed.resolve();
  }

  #settle(id: unknown): void {
    this.#unanswered.delete(id);
    if (this.#isInputOver && this.#unanswered.size === 0) this.#input.end();
  }
}

/** Returns once standard input has ended and every request has its answer, or at once on `interrupt`. */
export async function serveUntilInputEnds(factory: McpServerFactory, interrupt: AbortSignal): Promise<void> {
  const transport = new PatientTransport();
  const onerror = ({ message }: Error): void => notify(`A message could not be handled: ${clip(message, 500)}`);
  serveStdio(factory, { transport, onerror, maxSubscriptions: 0 });
  if (!interrupt.aborted) await Promise.race([transport.closed.promise, once(interrupt, 'abort')]);
}
