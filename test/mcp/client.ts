import { join } from 'node:path';
import { Client, StreamableHTTPClientTransport } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { expect } from 'vitest';
import { REPLY_LENGTH } from '../../functions/api/mcp/budget.ts';

export const BIN = join(import.meta.dirname, '../../bin/gossamer.js');
export const INFO = { name: 'tests', version: '1' };
export const MODERN = { versionNegotiation: { mode: { pin: '2026-07-28' } } };

/** Connects one of the SDK's clients. Every reply that it gets is held to the budget. */
export async function connect(client, transport) {
  const errors = [];
  client.onerror = (error) => errors.push(error.message);
  await client.connect(transport);
  const call = (name, given) => client.callTool({ name, arguments: given });
  const mcp = {
    client,
    transport,
    async ok(name, given) {
      const { isError, content } = await call(name, given);
      const [{ text }, ...images] = content;
      expect(isError, text).toBeFalsy();
      expect(text.length).toBeLessThanOrEqual(REPLY_LENGTH);
      return { ...JSON.parse(text), images };
    },
    async refusal(name, given) {
      const { isError, content } = await call(name, given);
      expect(isError, content[0].text).toBe(true);
      return content[0].text;
    },
    search: (given) => mcp.ok('webcrawl_search', given),
    async finish(crawl_id) {
      for (;;) {
        const crawl = await mcp.ok('crawl_status', { crawl_id, wait: true });
        if (!crawl.status.endsWith('ing')) return crawl;
      }
    },
    async [Symbol.asyncDispose]() {
      // A line on standard output that is not of the protocol would be among these.
      expect(errors).toEqual([]);
      await client.close();
    },
  };
  return mcp;
}

export const bearing = (token) => ({ requestInit: { headers: { authorization: `Bearer ${token}` } } });

export function overHttp(url, token, options) {
  return connect(new Client(INFO, options), new StreamableHTTPClientTransport(new URL('/mcp', url), bearing(token)));
}

export function overStdio(flags, { env, ...options } = {}) {
  const command = { command: process.execPath, args: [BIN, 'mcp', ...flags], env, stderr: 'ignore' };
  return connect(new Client(INFO, options), new StdioClientTransport(command));
}
