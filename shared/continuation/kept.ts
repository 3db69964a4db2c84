import type { BodyLocation, FetchRow } from '../crawl/fetch-row.ts';
import { workFolder } from '../crawl/keys.ts';
import { linesOf } from '../crawl/parts.ts';
import type { Crawl } from '../crawl/record.ts';
import type { TaskKind } from '../crawl/wave.ts';
import type { Blobs, ByteRange } from '../ports/blobs.ts';
import type { Rendering } from '../ports/browser.ts';
import { isWhole, readJson, readPacked } from '../ports/stored.ts';

/** What an earlier crawl has of one URL. */
export interface Kept {
  /** With `headers`, the rest of the row is worked out from the answer again. Without, this is all of it. */
  readonly row: Omit<FetchRow, 'id' | 'kind' | 'url'>;
  readonly body?: BodyLocation;
  readonly isHtml?: boolean;
  readonly rendering?: Omit<Rendering, 'html' | 'screenshot'> & {
    readonly ms?: number;
    readonly html?: BodyLocation;
    readonly screenshot?: string;
  };
}

/**
 * `answers` has a line for each, of its key, a tab and its JSON, in the order of the keys and in zstd frames that
 * `blocks` lists. `page` and `resource` are the URLs that the crawl has whether or not anything still leads to them.
 */
export type KeptFile = 'answers' | 'blocks' | 'page' | 'resource';

export interface Block extends ByteRange {
  readonly firstKey: string;
}

const READ_AHEAD = 8;

export function keptKey({ id, inheritance }: Pick<Crawl, 'id' | 'inheritance'>, file: KeptFile): string {
  return `${workFolder(id)}kept/${inheritance}.${file}.zst`;
}

/** What was a resource can come to be linked as a page, so the two share their keys. */
function prefixOf(kind: TaskKind): string {
  return `${kind === 'resource' ? 'page' : kind} `;
}

/** Those of the URLs that have a kept answer. */
export async function findKept(
  blobs: Blobs,
  crawl: Crawl,
  kind: TaskKind,
  urls: readonly string[],
): Promise<Map<string, Kept>> {
  const blocks = await readJson<Block[]>(blobs, keptKey(crawl, 'blocks'));
  const prefix = prefixOf(kind);
  const keys = new Set(urls.map((url) => prefix + url));
  const wanted = new Set([...keys].flatMap((key) => blockOf(blocks, key) ?? [])).values();
  const found = new Map<string, Kept>();
  const readBlocks = async (): Promise<void> => {
    for (const { offset, length } of wanted) {
      for (const line of linesOf(await readPacked(blobs, keptKey(crawl, 'answers'), { offset, length }))) {
        const tab = line.indexOf('\t');
        if (keys.has(line.slice(0, tab))) found.set(line.slice(prefix.length, tab), JSON.parse(line.slice(tab + 1)));
      }
    }
  };
  await Promise.all(Array.from({ length: READ_AHEAD }, readBlocks));
  return found;
}

function blockOf(blocks: readonly Block[], key: string): Block | undefined {
  let [low, high] = [0, blocks.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((blocks[middle] as Block).firstKey <= key) low = middle + 1;
    else high = middle;
  }
  return blocks[low - 1];
}

export async function keptUrls(blobs: Blobs, crawl: Crawl, kind: 'page' | 'resource'): Promise<string[]> {
  return linesOf(await readPacked(blobs, keptKey(crawl, kind)));
}

export async function hasKept(blobs: Blobs, crawl: Crawl): Promise<boolean> {
  const readLastBlock = async (): Promise<unknown> => {
    const last = (await readJson<Block[]>(blobs, keptKey(crawl, 'blocks'))).at(-1);
    return last && readPacked(blobs, keptKey(crawl, 'answers'), last);
  };
  return isWhole(Promise.all([readLastBlock(), keptUrls(blobs, crawl, 'page'), keptUrls(blobs, crawl, 'resource')]));
}
