import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import yauzl from 'yauzl';
import * as z from 'zod';
import { CopyReply } from '../../functions/api/rest/copies.ts';
import { ADMIN } from '../../shared/accounts/access.ts';
import { isFolder } from '../../shared/copies/form.ts';
import type { Totals } from '../../shared/copies/kinds.ts';
import { FolderTree } from '../../shared/copies/output/folder.ts';
import { dropDrafts, place } from '../../shared/copies/output/place.ts';
import { type Writing, writeCopy } from '../../shared/copies/write.ts';
import { InputError } from '../../shared/errors.ts';
import { getFinishedCrawl } from '../../shared/projects/crawls.ts';
import { hasEnded } from '../processes.ts';
import { newestInFolder, newestRemote } from '../query/sources.ts';
import type { RemoteApi } from '../remote/api.ts';
import { download } from '../remote/results.ts';
import { localCapacity } from '../runtime.ts';
import type { Store } from '../store.ts';

const POLL_MS = 300;

/** A crawl of which a copy can be written to any path on this machine. */
export interface Copier {
  readonly startUrl: string;
  readonly keptAssets: boolean;
  write(wanted: Omit<Writing, 'draftName'>): Promise<Totals>;
}

const COMMANDS_DRAFT = /^(?:loop-)?(\d+)$/;

/** A command names its draft after its process, so it can tell which ones a killed command left, and remove them. */
function withDraft(write: (writing: Writing) => Promise<Totals>): Copier['write'] {
  return async (wanted) => {
    await dropDrafts(wanted.path, (name) => hasEnded(Number(COMMANDS_DRAFT.exec(name)?.[1] ?? process.pid)));
    return write({ ...wanted, draftName: String(process.pid) });
  };
}

const RemoteCrawl = z.object({
  crawl: z.object({ crawl_config: z.object({ start_url: z.url(), keep_assets: z.array(z.string()).default([]) }) }),
});

/** Without an id, of the newest finished crawl. */
export async function folderCopier(store: Store, id?: number): Promise<Copier> {
  const crawl = await getFinishedCrawl(store.table, ADMIN, id ?? (await newestInFolder(store)));
  return {
    startUrl: crawl.config.start_url,
    keptAssets: crawl.config.keep_assets?.length > 0,
    write: withDraft((writing) => writeCopy({ blobs: store.blobs, capacity: localCapacity(store) }, crawl, writing)),
  };
}

export async function remoteCopier(api: RemoteApi, given?: number): Promise<Copier> {
  const id = given ?? (await newestRemote(api));
  const { start_url, keep_assets } = (await api.call('GET', `/crawls/${id}`, RemoteCrawl)).crawl.crawl_config;
  return {
    startUrl: start_url,
    keptAssets: keep_assets.length > 0,
    write: withDraft((writing) =>
      place(writing.path, isFolder(writing), writing.draftName, (draft) => fetchCopy(api, id, writing, draft)),
    ),
  };
}

async function fetchCopy(api: RemoteApi, crawlId: number, writing: Writing, draft: string): Promise<Totals> {
  const order = { copy: { format: writing.format, gzip: writing.isGzipped } };
  let { copy } = await api.call('POST', `/crawls/${crawlId}/copies`, CopyReply, order);
  const path = `/copies/${copy.id}`;
  try {
    while (copy.download_url === null) {
      if (copy.status === 'failed') throw new InputError(`The copy failed: ${copy.failure_reason}`);
      await writing.onProgress(copy.progress);
      await sleep(POLL_MS);
      ({ copy } = await api.call('GET', path, CopyReply));
    }
    await download('the copy', copy.download_url, isFolder(writing) ? `${draft}.zip` : draft);
    if (isFolder(writing)) await unpack(`${draft}.zip`, new FolderTree(draft));
    return { pages: copy.pages ?? 0, assets: copy.assets ?? 0 };
  } finally {
    // A token that only reads leaves it to expire.
    await api.delete(path).catch(() => {});
  }
}

/** yauzl refuses a name that would lead out of the folder. */
async function unpack(path: string, tree: FolderTree): Promise<void> {
  const zip = await yauzl.openPromise(path);
  for await (const entry of zip.eachEntry())
    await tree.add(entry.fileName, await buffer(await zip.openReadStreamPromise(entry)));
  await tree.end();
}
