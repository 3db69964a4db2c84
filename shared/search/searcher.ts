import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { CRAWLS, type Crawl, readCrawl, updateCrawl } from '../crawl/record.ts';
import { Refusal } from '../errors.ts';
import type { ServicePorts } from '../ports/ports.ts';
import { Damaged, unlessDamaged } from '../ports/stored.ts';
import type { Table } from '../ports/table.ts';
import { requireLive } from '../projects/archive.ts';
import { awaitCrawl } from '../projects/awaiting.ts';
import type { Project } from '../projects/projects.ts';
import { Slots } from '../query/slots.ts';
import { queuedAtOf } from '../upkeep/job-board.ts';
import { isCutShort, openIndex } from './index/open.ts';
import type { SearchIndex } from './index/reader.ts';
import { hasIndexFailed, orderIndex } from './index/state.ts';
import { findPublicChoice, notePublicCrawl } from './public/choice.ts';

export type SearchPorts = Pick<ServicePorts, 'table' | 'blobs' | 'capacity' | 'jobs'>;
/** The public sees only what a search engine may show. */
export type Audience = 'owner' | 'public';

/** Where Blobs are remote, open indexes are on the local disk. */
const MAX_OPEN = 16;
const MAX_OPEN_BYTES = 4 * 1024 ** 3;
/** No request lasts longer. */
const CLOSING_MS = 30_000;
/** A new index is waited for only this long after it was ordered, if an earlier one can answer. */
const FRESH_MS = 5000;
const SEARCHERS_AT_ONCE = 8;
const PATIENCE_MS = 20_000;

interface Opened {
  readonly index: Promise<SearchIndex>;
  readonly folder: string;
  readonly bytes: number;
}

/** Finds the index that a search is to use, has it built if need be, and keeps it open. */
export class Searcher implements AsyncDisposable {
  readonly ports: SearchPorts;
  /** The least recently used comes first. */
  readonly #open = new Map<string, Opened>();
  readonly #slots = new Slots(SEARCHERS_AT_ONCE, 1);

  constructor(ports: SearchPorts) {
    this.ports = ports;
  }

  /** A search holds the thread, so one user's wait for each other, and others' requests are answered between them. */
  async turn(user: string): Promise<Disposable> {
    const slot = await this.#slots.take(user, AbortSignal.timeout(PATIENCE_MS));
    await setImmediate();
    return slot;
  }

  /**
   * The crawl that this audience searches, with its index: for the owner the project's last finished one. Until that index
   * is built, the crawl before. Undefined if there is none.
   */
  async current(project: Project, audience: Audience): Promise<Crawl | undefined> {
    const { table } = this.ports;
    const crawls = await (audience === 'owner' ? finishedCrawls(table, project) : publishedCrawls(table, project));
    const [latest, earlier] = [crawls.at(-1), crawls.findLast(({ index }) => index)];
    if (latest === undefined || earlier === undefined) return latest && this.indexed(latest);
    if (!(await orderIndex(this.ports, latest))) return earlier;
    const deadline = ((await queuedAtOf(table, { kind: 'index', id: latest.id })) ?? 0) + FRESH_MS;
    const waited = await awaitCrawl(table, latest.id, ({ index }) => Boolean(index) || Date.now() > deadline);
    return waited?.index ? waited : earlier;
  }

  /** A finished crawl, once it has its index. The caller vouches that it may be read. */
  async indexed(crawl: Crawl): Promise<Crawl> {
    if (crawl.index) return crawl;
    requireLive(crawl, 'links');
    await orderIndex(this.ports, crawl);
    const isOver = (one: Crawl): boolean => Boolean(one.index) || hasIndexFailed(one) || one.deletedAt !== null;
    const waited = (await awaitCrawl(this.ports.table, crawl.id, isOver)) ?? crawl;
    if (waited.index) return waited;
    if (hasIndexFailed(waited) && waited.indexDamage) throw new Damaged(waited.indexDamage);
    if (hasIndexFailed(waited))
      throw new Refusal('conflict', 'The search index could not be built. It is tried again after an hour.', {
        code: 'index_failed',
      });
    throw new Refusal('conflict', 'The search index is being built. Try again in a moment.', {
      code: 'index_building',
      retryAfterSeconds: 10,
    });
  }

  /** Of a crawl that `current` or `indexed` has given. An index that is damaged is built again. */
  async open(crawl: Crawl): Promise<SearchIndex> {
    const index = await this.#opened(crawl).catch(unlessDamaged);
    if (index !== undefined && !(await isCutShort(index.path, crawl))) return index;
    const now = await readCrawl(this.ports.table, crawl.id);
    if (now.index?.builtAt !== crawl.index?.builtAt) return this.#opened(await this.indexed(now));
    await updateCrawl(this.ports.table, crawl.id, { index: null });
    return this.#opened(await this.indexed({ ...now, index: null }));
  }

  #opened(crawl: Crawl): Promise<SearchIndex> {
    const key = `${crawl.id}-${crawl.index?.builtAt}`;
    const opened = this.#open.get(key) ?? this.#fetch(key, crawl);
    this.#open.delete(key);
    this.#open.set(key, opened);
    const bytes = (): number => this.#open.values().reduce((sum, one) => sum + one.bytes, 0);
    for (const [oldest, one] of this.#open) {
      if (one === opened || (this.#open.size <= MAX_OPEN && bytes() <= MAX_OPEN_BYTES)) break;
      this.#open.delete(oldest);
      setTimeout(() => void close(one), CLOSING_MS).unref();
    }
    return opened.index;
  }

  #fetch(key: string, crawl: Crawl): Opened {
    const folder = join(this.ports.capacity.scratchFolder, `index-${key}-${Date.now()}`);
    const index = openIndex(this.ports.blobs, crawl, folder);
    index.catch(() => this.#open.delete(key));
    return { index, folder, bytes: crawl.index?.bytes ?? 0 };
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await Promise.all(this.#open.values().map(close));
  }
}

/** Oldest first, and no further back than is needed to find an index. */
async function finishedCrawls(table: Table, { id, indexedCrawlId }: Project): Promise<readonly Crawl[]> {
  const isFit = (crawl: Crawl): boolean =>
    crawl.projectId === id && crawl.status === 'done' && crawl.deletedAt === null;
  const recent = (await CRAWLS.list(table, indexedCrawlId ?? 0)).filter(isFit);
  return indexedCrawlId && !recent.some(({ index }) => index) ? (await CRAWLS.list(table)).filter(isFit) : recent;
}

async function publishedCrawls(table: Table, project: Project): Promise<readonly Crawl[]> {
  const choice = await findPublicChoice(table, project);
  await notePublicCrawl(table, project, choice);
  return choice.published;
}

async function close({ index, folder }: Opened): Promise<void> {
  await Promise.allSettled([index.then((one) => one[Symbol.dispose]()), rm(folder, { recursive: true, force: true })]);
}
