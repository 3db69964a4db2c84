import { request } from './client.ts';
import type { Search, Source } from './data.ts';

const FIRST_WAIT_MS = 100;
const LONGEST_WAIT_MS = 2000;

interface ExportReply {
  readonly data_export: {
    readonly id: string;
    readonly status: 'REQUESTED' | 'EXPORTING' | 'DONE' | 'FAILED';
    readonly export_failure_reason: string | null;
    readonly download_url: string | null;
    readonly row_count: number | null;
  };
}

interface CopyReply {
  readonly copy: {
    readonly id: string;
    readonly progress: number;
    readonly failure_reason: string | null;
    readonly download_url: string | null;
    readonly pages: number | null;
  };
}

/** The browser follows the link itself, so a file of any size goes straight to disk, also from another host. */
function download(url: string): void {
  Object.assign(document.createElement('a'), { href: url, download: '' }).click();
}

/** Runs an export job and downloads its file. `form` holds the job's `output_` keys. Returns the number of rows. */
export async function downloadRows({ kind, id, table }: Source, query: Search, form: object): Promise<number> {
  const order = { data_export: { data_type: table, resource_type: kind, resource_id: id, ...query, ...form } };
  let job = (await request<ExportReply>('POST', '/account/data_exports', order)).data_export;
  for (let waitMs = FIRST_WAIT_MS; job.download_url === null; waitMs = Math.min(2 * waitMs, LONGEST_WAIT_MS)) {
    if (job.status === 'FAILED') throw new Error(job.export_failure_reason ?? 'The export failed.');
    await new Promise((resolve) => setTimeout(resolve, waitMs));
    job = (await request<ExportReply>('GET', `/account/data_exports/${job.id}`)).data_export;
  }
  download(job.download_url);
  return job.row_count ?? 0;
}

/** Orders a copy of a crawled site, and downloads it. Returns the number of pages. */
export async function downloadCopy(
  crawlId: string,
  order: object,
  onProgress: (share: number) => void,
): Promise<number> {
  let { copy } = await request<CopyReply>('POST', `/crawls/${crawlId}/copies`, { copy: order });
  for (let waitMs = FIRST_WAIT_MS; copy.download_url === null; waitMs = Math.min(2 * waitMs, LONGEST_WAIT_MS)) {
    if (copy.failure_reason !== null) throw new Error(copy.failure_reason);
    onProgress(copy.progress);
    await new Promise((resolve) => setTimeout(resolve, waitMs));
    ({ copy } = await request<CopyReply>('GET', `/copies/${copy.id}`));
  }
  download(copy.download_url);
  return copy.pages ?? 0;
}

/** Links last only minutes, so one is asked for at the moment that it is wanted. */
export async function downloadResult(crawlId: string, name: string): Promise<void> {
  const { files } = await request<{ files: { name: string; url: string }[] }>('GET', `/crawls/${crawlId}/files`);
  const file = files.find((one) => one.name === name);
  if (file === undefined) throw new Error(`This crawl has no ${name}.`);
  download(file.url);
}
