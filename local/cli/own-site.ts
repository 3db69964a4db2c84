import { resolve } from 'node:path';
import { crc32 } from 'node:zlib';
import { serveDemo } from '../demo/server.ts';
import type { LoopbackSite } from '../loopback.ts';
import type { SiteFolder } from '../site-folder/folder.ts';

/** A site that the command serves itself: a folder, or without one the demo. */
export async function serveOwnSite(folder: SiteFolder | null, port: number): Promise<LoopbackSite> {
  return folder === null ? serveDemo(port) : (await import('../site-folder/server.ts')).serveFolder(folder, port);
}

/** Below those that systems hand out by themselves. */
const [FIRST_PORT, PORTS] = [20_000, 10_000];

/**
 * At the same address for each crawl in one data folder, so that they are of one project and can be compared. If that
 * port is taken, any will do.
 */
export function serveAtUsualPort(folder: SiteFolder | null, dataFolder: string): Promise<LoopbackSite> {
  const port = FIRST_PORT + (crc32(`${resolve(dataFolder)}\n${folder?.path ?? ''}`) % PORTS);
  return serveOwnSite(folder, port).catch(() => serveOwnSite(folder, 0));
}
