import {
  createMcpHandler,
  isLegacyRequest,
  type McpServer,
  WebStandardStreamableHTTPServerTransport,
} from '@modelcontextprotocol/server';
import { createServer } from './server.ts';
import { type Asker, callTool } from './tool.ts';

/** The SDK insists on these. Scripts often leave them out, and the answer is JSON either way. */
const ASSUMED_HEADERS = { accept: 'application/json, text/event-stream', 'content-type': 'application/json' };

/** Answers one POST, whose body has been read, with a server that lives only that long. */
export async function exchange(asker: Asker, { url, headers }: Request, parsedBody: unknown): Promise<Response> {
  const request = new Request(url, { method: 'POST', headers: { ...Object.fromEntries(headers), ...ASSUMED_HEADERS } });
  const serve = (): McpServer => createServer((tool, given) => callTool(asker, tool, given));
  if (!(await isLegacyRequest(request, parsedBody)))
    return createMcpHandler(serve, { legacy: 'reject', maxSubscriptions: 0 }).fetch(request, { parsedBody });

  // That handler would answer the revisions of 2025 with a stream.
  const transport = new WebStandardStreamableHTTPServerTransport({ enableJsonResponse: true });
  const server = serve();
  await server.connect(transport);
  try {
    return await transport.handleRequest(request, { parsedBody });
  } finally {
    await server.close();
  }
}
