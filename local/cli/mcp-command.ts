import { Console } from 'node:console';
import { resolve } from 'node:path';
import { createServer } from '../../functions/api/mcp/server.ts';
import { ADDRESS_SPACES, PUBLIC_ONLY } from '../../shared/http/address-guard.ts';
import { openFolderTools } from '../mcp/folder.ts';
import { remoteTools } from '../mcp/remote.ts';
import { serveUntilInputEnds } from '../mcp/stdio.ts';
import { openStore } from '../store.ts';
import { watchInterrupts } from './interrupt.ts';
import type { PlaceFlags } from './options.ts';
import { notify } from './terminal.ts';

export interface McpFlags extends PlaceFlags {
  readonly allowPrivate?: boolean;
}

export async function mcpCommand({ data, remote, allowPrivate }: McpFlags): Promise<number> {
  // A library's stray line on standard output would break the protocol.
  globalThis.console = new Console(process.stderr);
  const interrupt = watchInterrupts();
  const onFault = (what: string, error: unknown): void =>
    notify(`${new Date().toISOString()} ${what}: ${error instanceof Error ? error.stack : error}`);
  const reach = allowPrivate ? { spaces: ADDRESS_SPACES, hosts: [] } : PUBLIC_ONLY;
  await using folder =
    remote === undefined ? await openFolderTools(openStore(resolve(data)), { reach, onFault }) : undefined;
  const call = folder?.call ?? remoteTools(remote ?? '');
  notify(`Gossamer is serving ${remote ?? resolve(data)} to the MCP client on standard input.`);
  await serveUntilInputEnds(() => createServer(call), interrupt);
  return 0;
}
