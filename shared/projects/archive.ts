import { type Caller, own } from '../accounts/access.ts';
import { bodiesFolder, resultKey } from '../crawl/keys.ts';
import { CRAWLS, type Crawl, type Shelf, updateCrawl } from '../crawl/record.ts';
import { Refusal } from '../errors.ts';
import { exportedCrawls } from '../export/record.ts';
import type { ServicePorts } from '../ports/ports.ts';
import { TABLE_NAMES, type TableName } from '../query/catalogue.ts';
import { enqueueJob } from '../upkeep/job-board.ts';

const DAY_MS = 86_400_000;

/** For each command: the shelves that it can be given on, and the one that each leads to. */
const MOVES = {
  archive: { live: 'archiving', links_archived: 'archiving' },
  unarchive: { archived: 'unarchiving', links_archived: 'unarchiving_links' },
  'unarchive-fast': { archived: 'unarchiving_fast' },
} as const satisfies Record<string, Partial<Record<Shelf, Shelf>>>;

/** Where each move ends. */
const ARRIVALS: Partial<Record<Shelf, Shelf>> = {
  archiving: 'archived',
  unarchiving: 'live',
  unarchiving_links: 'live',
  unarchiving_fast: 'links_archived',
};

export type ShelfCommand = keyof typeof MOVES;
export const SHELF_COMMANDS = Object.keys(MOVES) as ShelfCommand[];

export function isLive({ shelf }: Crawl, table: TableName): boolean {
  return shelf === 'live' || (table !== 'links' && (shelf === 'links_archived' || shelf === 'unarchiving_links'));
}

export function requireLive(crawl: Crawl, table: TableName): void {
  if (isLive(crawl, table)) return;
  const remedy = crawl.shelf.startsWith('unarchiving') ? 'They are on their way back' : 'Give it the command unarchive';
  throw new Refusal(
    'conflict',
    `The ${table} of crawl ${crawl.id} are archived, and must be live to be read. ${remedy}.`,
    { code: 'archived' },
  );
}

export async function shelveCrawl(
  ports: ServicePorts,
  caller: Caller,
  id: number,
  command: ShelfCommand,
): Promise<Crawl> {
  const crawl = await own(ports.table, caller, 'projects:write', CRAWLS, id);
  if (command === 'archive' && (await exportedCrawls(ports.table)).has(id))
    throw new Refusal('conflict', `Cannot archive crawl ${id} while it is being exported.`);
  const moving = await beginMove(ports, crawl, command);
  if (moving !== undefined) return moving;
  throw new Refusal(
    'conflict',
    `Cannot ${command} crawl ${id}: its state is ${crawl.status === 'done' ? crawl.shelf : crawl.status}.`,
  );
}

async function beginMove(ports: ServicePorts, crawl: Crawl, command: ShelfCommand): Promise<Crawl | undefined> {
  const shelf = (MOVES[command] as Partial<Record<Shelf, Shelf>>)[crawl.shelf];
  const moving =
    shelf && (await updateCrawl(ports.table, crawl.id, { shelf }, { shelf: [crawl.shelf], status: ['done'] }));
  if (moving !== undefined) await enqueueJob(ports, { kind: 'shelve', id: crawl.id }, crawl.ownerId);
  return moving;
}

/** The job. The report and the overview stay where they are. */
export async function moveShelf({ table, blobs }: ServicePorts, id: number): Promise<void> {
  // A new move that begins just as this one ends finds the job still on the board.
  for (let crawl = await CRAWLS.find(table, id); crawl?.deletedAt === null; crawl = await CRAWLS.find(table, id)) {
    const arrival = ARRIVALS[crawl.shelf];
    if (arrival === undefined) return;
    const tier = arrival === 'archived' ? 'archive' : 'live';
    const tables = [...TABLE_NAMES, 'responses'].filter((name) => name !== 'links' || arrival !== 'links_archived');
    for (const prefix of [...tables.map((name) => resultKey(id, `${name}.parquet`)), bodiesFolder(id)])
      await blobs.move(prefix, tier);
    await updateCrawl(table, id, { shelf: arrival, shelvedAt: Date.now() }, { shelf: [crawl.shelf] });
  }
}

/** Archives what has been live for the set time, but never a configuration's latest crawl, which the next is held against. */
export async function archiveOldCrawls(ports: ServicePorts, now: number): Promise<void> {
  const done = (await CRAWLS.list(ports.table)).filter(
    ({ status, deletedAt }) => status === 'done' && deletedAt === null,
  );
  const latest = new Set(new Map(done.map(({ projectId, configId, id }) => [`${projectId} ${configId}`, id])).values());
  const exported = await exportedCrawls(ports.table);
  for (const crawl of done) {
    const isOld =
      ports.archiveAfterDays > 0 && now - (crawl.shelvedAt ?? crawl.endedAt ?? now) >= ports.archiveAfterDays * DAY_MS;
    if (crawl.shelf in ARRIVALS) await enqueueJob(ports, { kind: 'shelve', id: crawl.id }, crawl.ownerId);
    else if (isOld && !latest.has(crawl.id) && !exported.has(crawl.id)) await beginMove(ports, crawl, 'archive');
  }
}
