import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import * as z from 'zod';
import { FileLinks } from '../../functions/api/rest/results.ts';
import { AUDIT_SETTINGS } from '../../shared/audit/settings.ts';
import { resultKey } from '../../shared/crawl/keys.ts';
import { customFields } from '../../shared/crawl/settings/custom-fields.ts';
import { InputError } from '../../shared/errors.ts';
import { isObject } from '../../shared/input.ts';
import { upgraded } from '../../shared/report/overview.ts';
import { REPORT_FILES } from '../../shared/report/report.ts';
import type { Summary } from '../../shared/report/summary.ts';
import { assertReadable } from '../../shared/version.ts';
import { type Delivered, deliver, EXPORTED_TABLES } from '../cli/deliver.ts';
import type { Output } from '../cli/options.ts';
import { FileBlobs } from '../ports/file-blobs.ts';
import { localCapacity } from '../runtime.ts';
import { claimOutputScratch } from '../scratch.ts';
import { describeFetchError, type RemoteApi } from './api.ts';

const NEEDED = [...REPORT_FILES, ...EXPORTED_TABLES.map((table) => `${table}.parquet`)];
const AuditSettings = z.object({ ...AUDIT_SETTINGS, custom_fields: customFields });

/** Downloads a finished crawl's stored tables, and writes the same files from them as for a crawl on this machine. */
export async function deliverRemote(api: RemoteApi, crawlId: number, output: Output): Promise<Delivered> {
  const { summary } = await api.call(
    'GET',
    `/crawls/${crawlId}/summary`,
    z.object({ summary: z.custom<Summary>(isObject).transform(upgraded) }),
  );
  const { format, files } = await api.call('GET', `/crawls/${crawlId}/files`, FileLinks);
  assertReadable(format, `Crawl ${crawlId}`);
  if (!NEEDED.every((name) => files.some((file) => file.name === name)))
    throw new InputError(`Crawl ${crawlId} is archived. Give it the command unarchive.`);
  const { crawl } = await api.call(
    'GET',
    `/crawls/${crawlId}`,
    z.object({ crawl: z.object({ crawl_config: AuditSettings }) }),
  );
  using scratch = claimOutputScratch(output.out);
  const folder = scratch.path;
  const blobs = new FileBlobs({ live: folder });
  // All at once, since a link must be opened within minutes.
  const downloads = files
    .filter(({ name }) => NEEDED.includes(name) || /^sitemap[\d-]*\.xml$/.test(name))
    .map(async ({ name, url }) => {
      await download(name, url, join(folder, name));
      await blobs.putFile(resultKey(crawlId, name), join(folder, name));
    });
  await Promise.all(downloads).finally(() => Promise.allSettled(downloads));
  const screenshot = (name: string): Promise<Uint8Array> => api.bytes(`/crawls/${crawlId}/screenshot?name=${name}`);
  const capacity = localCapacity({ scratchFolder: folder });
  return await deliver(
    { blobs, capacity, crawl: { id: crawlId, config: crawl.crawl_config }, summary, screenshot },
    output,
  );
}

/** A signed link needs no token, and gets none. */
export async function download(name: string, url: string, path: string): Promise<void> {
  try {
    const { ok, status, body } = await fetch(url);
    if (!ok || body === null) throw new Error(`status ${status}`);
    await pipeline(body, createWriteStream(path));
  } catch (error) {
    throw new InputError(`Cannot download ${name}: ${describeFetchError(error)}.`);
  }
}
