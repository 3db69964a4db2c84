import { OUTCOMES, type Sample } from '../crawl/counts.ts';
import type { FetchRow } from '../crawl/fetch-row.ts';
import { linesOf, listParts, type Part, type PartFile, partKey } from '../crawl/parts.ts';
import { readProgress } from '../crawl/progress.ts';
import type { Crawl } from '../crawl/record.ts';
import type { Blobs } from '../ports/blobs.ts';
import type { Storage } from '../ports/ports.ts';
import { findPacked, unlessDamaged } from '../ports/stored.ts';

export const LATEST_PAGES = 50;
/** How far back they are looked for. */
const LATEST_WAVES = 5;
const LATEST_PARTS = 8;

export type LatestPage = Sample & Pick<FetchRow, 'title'>;

/** None if the crawl has ended meanwhile, and tidied the part away, or if the part is damaged and is to be fetched again. */
export async function readLivePart(blobs: Blobs, crawlId: number, part: Part, file: PartFile): Promise<string[]> {
  if (!part.files.includes(file)) return [];
  const text = await findPacked(blobs, partKey(crawlId, part.name, file)).catch(unlessDamaged);
  return text === undefined ? [] : linesOf(text);
}

/** What a crawl that is under way has fetched last, newest first: from its checkpoints, and from reports since. */
export async function latestPages({ table, blobs }: Storage, crawl: Crawl): Promise<LatestPage[]> {
  const parts = await listParts(table, crawl.id, Math.max(0, crawl.wave - LATEST_WAVES));
  const samples = Object.values((await readProgress(table, crawl)).samples);
  const pages = new Map<string, LatestPage>(samples.map((sample) => [sample.url, sample]));
  for (const part of parts.slice(-LATEST_PARTS).reverse()) {
    if (pages.size >= LATEST_PAGES + OUTCOMES.length) break;
    for (const line of (await readLivePart(blobs, crawl.id, part, 'rows')).slice(-2 * LATEST_PAGES)) {
      const row: FetchRow = JSON.parse(line);
      if (row.kind === 'page') pages.set(row.url, row);
    }
  }
  return [...pages.values()].sort((a, b) => (b.fetched_at ?? 0) - (a.fetched_at ?? 0)).slice(0, LATEST_PAGES);
}
