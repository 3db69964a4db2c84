import { isCallToolResult } from '@modelcontextprotocol/server';
import * as z from 'zod';
import { type ToolCaller, toolError } from '../../functions/api/mcp/tool.ts';
import { describeFetchError, RemoteApi } from '../remote/api.ts';

/** The last revision in which a request needs nothing but itself. */
const PROTOCOL = '2025-06-18';

const RpcReply = z.object({ result: z.unknown().optional(), error: z.object({ message: z.string() }).optional() });

/** Has each tool carried out by the `/mcp` of a server or a deployment. The token goes to that one origin. */
export function remoteTools(typed: string): ToolCaller {
  const { url, authorization } = new RemoteApi(typed.replace(/\/mcp\/?$/, ''));
  const headers = { authorization, 'content-type': 'application/json', 'mcp-protocol-version': PROTOCOL };
  return async ({ name }, given) => {
    const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'tools/call', params: { name, arguments: given } });
    let response: Response;
    try {
      response = await fetch(`${url}/mcp`, { method: 'POST', headers, body, redirect: 'manual' });
    } catch (error) {
      return toolError(`Cannot reach ${url}: ${describeFetchError(error)}.`);
    }
    const { result, error } = RpcReply.safeParse(await response.json().catch(() => undefined)).data ?? {};
    if (error !== undefined) return toolError(`${url} says: ${error.message}`);
    if (result !== undefined && isCallToolResult(result)) return result;
    return toolError(`${url} is busy, or does not answer as Gossamer does (status ${response.status}).`);
  };
}
