import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { setImmediate as breathe } from 'node:timers/promises';
import { CRAWLS, type Crawl, updateCrawl } from '../../crawl/record.ts';
import type { Ports } from '../../ports/ports.ts';
import { Damaged } from '../../ports/stored.ts';
import { isLive } from '../../projects/archive.ts';
import { PROJECTS } from '../../projects/projects.ts';
import { QueryEngine } from '../../query/engine.ts';
import { packJson } from '../../text/zstd.ts';
import { findPublicChoice, notePublicCrawl } from '../public/choice.ts';
import { listAnswers, readAnswers } from './answers.ts';
import { documentOf } from './describe.ts';
import { type IndexSummary, indexFolder, indexKey, MAX_OUTLINKS, type Outlink, outlinksKey } from './state.ts';
import { IndexWriter } from './writer.ts';

type BuildPorts = Pick<Ports, 'table' | 'blobs' | 'capacity'>;

/** On a laptop the server shares this thread. */
const BUSY_MS = 20;

/** The job. Safe to repeat. */
export async function buildIndex(ports: BuildPorts, crawlId: number): Promise<void> {
  const { table, blobs } = ports;
  const crawl = await CRAWLS.find(table, crawlId);
  if (crawl?.status !== 'done' || crawl.deletedAt !== null || crawl.index || !isLive(crawl, 'links')) return;
  const isGone = async (): Promise<boolean> => (await CRAWLS.find(table, crawlId))?.deletedAt !== null;
  const index = await writeIndex(ports, crawl).catch(async (error: unknown) => {
    if (await isGone()) return;
    if (!(error instanceof Damaged)) throw error;
    await updateCrawl(table, crawlId, { indexFailedAt: Date.now(), indexDamage: error.key });
  });
  if (index === undefined || (await isGone())) return blobs.deleteFolder(indexFolder(crawlId));
  const project = await PROJECTS.find(table, crawl.projectId);
  if ((project?.indexedCrawlId ?? 0) < crawlId)
    await PROJECTS.update(table, crawl.projectId, { indexedCrawlId: crawlId });
  await updateCrawl(table, crawlId, { index });
  if (project !== undefined) await notePublicCrawl(table, project, await findPublicChoice(table, project));
}

export async function failIndex({ table }: BuildPorts, crawlId: number): Promise<void> {
  await updateCrawl(table, crawlId, { indexFailedAt: Date.now() });
}

async function writeIndex(ports: BuildPorts, crawl: Crawl): Promise<IndexSummary> {
  await using engine = new QueryEngine(ports);
  const { isPartial } = await listAnswers(engine, crawl);
  const { database, from: links } = await engine.openStored(crawl, 'links');
  const path = join(database.folder, 'index.sqlite');
  let pages = 0;
  {
    using writer = new IndexWriter(path);
    let restedAt = performance.now();
    for await (const [answer, body] of readAnswers(engine, ports.blobs, crawl)) {
      writer.add(documentOf(answer, body));
      if (answer.encoding !== null) pages++;
      if (performance.now() - restedAt > BUSY_MS) restedAt = await breathe().then(() => performance.now());
    }
    await writer.finish();
  }
  const outlinks = await database.jsonRows<Outlink>(`
    SELECT origin, target, is_public AS "isPublic"
    FROM (SELECT DISTINCT origin, target FROM ${links} WHERE type = 'href' AND NOT intern) JOIN answers ON url = origin
    ORDER BY row_number() OVER (PARTITION BY split_part(target, '/', 3) ORDER BY row, target), row, target LIMIT ${MAX_OUTLINKS}`);
  const { size: bytes } = await stat(path);
  await ports.blobs.put(outlinksKey(crawl.id), packJson(outlinks));
  await ports.blobs.putFile(indexKey(crawl.id), path);
  return { builtAt: Date.now(), pages, bytes, isPartial };
}
