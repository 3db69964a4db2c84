import { mergeCookies, type SavedCookie } from '../http/cookies.ts';
import type { Blobs } from '../ports/blobs.ts';
import { Damaged, mustGet, readPacked } from '../ports/stored.ts';
import { type Key, sortable, type Table } from '../ports/table.ts';
import { unpack } from '../text/zstd.ts';
import { type Checksum, fits } from './checksum.ts';
import { type Counts, NO_COUNTS } from './counts.ts';
import { bodiesFolder, partsPartition, workFolder } from './keys.ts';
import type { Rewind } from './rewinds.ts';
import type { Wave } from './wave.ts';

/**
 * A part's objects, each made of lines: `rows` and `entries` (of sitemaps) are JSON, `links` tab-separated, `cookies`
 * JSON, and the others are the URLs that it found: where redirects lead, the next level, what sitemaps list,
 * resources, external links, pages that could be measured.
 */
export type PartFile = 'rows' | 'links' | 'entries' | 'cookies' | FoundKind;
export type FoundKind = 'hops' | 'next' | 'listed' | 'resources' | 'external' | 'vitals';

/** How far a batch has come: every task before `next` has its row, except those in `open`. */
export interface BatchState {
  readonly next: number;
  readonly open: readonly (readonly [index: number, attempts: number])[];
  /** The task that was about to be fetched alone, and how many attempts in a row have got no further. */
  readonly suspect: { readonly index: number; readonly strikes: number } | null;
  readonly counts: Counts;
}

/** How many links a part has, and the least and greatest id of the pages that they are on. */
export interface LinkSpan {
  readonly count: number;
  readonly firstId: number;
  readonly lastId: number;
}

export type Checksums = Partial<Record<PartFile | 'bodies', Checksum>>;

/**
 * A checkpoint of a batch. Its objects are written first, under a name of the attempt's own; creating this record
 * then commits them. Only one attempt can create part `n`, so each URL has one row however often its batch runs.
 */
export interface Part extends BatchState {
  readonly wave: number;
  readonly batch: number;
  readonly number: number;
  readonly name: string;
  readonly files: readonly PartFile[];
  /** Of its files, and of its bodies if it has any. The first release's parts have none. */
  readonly checksums?: Checksums;
  readonly links?: LinkSpan | null;
  /** It was given up when its crawl went back to an earlier point, and has no files any more. */
  readonly isVoid?: true;
  /** The batch is over. What is still open goes back to the planner. */
  readonly final: boolean;
}

export const UNTOUCHED: BatchState = { next: 0, open: [], suspect: null, counts: NO_COUNTS };

function keyOf(crawlId: number, { wave, batch, number }: Part): Key {
  return { pk: partsPartition(crawlId), sk: [wave, batch, number].map((n) => sortable(n)).join('#') };
}

/** False if another attempt has committed this part already. */
export async function commitPart(table: Table, crawlId: number, part: Part): Promise<boolean> {
  const key = keyOf(crawlId, part);
  // A write that was retried can lose to its own first try.
  return (await table.create({ ...key, ...part })) || (await table.get(key))?.name === part.name;
}

/** The committed parts of this wave and all later ones, by wave, batch and number. */
export async function listParts(table: Table, crawlId: number, fromWave: number): Promise<Part[]> {
  return (await table.list(partsPartition(crawlId), sortable(fromWave))) as unknown as Part[];
}

export async function partsOfWave(table: Table, crawlId: number, wave: number): Promise<Part[]> {
  return (await listParts(table, crawlId, wave)).filter((part) => part.wave === wave);
}

/** Empties the parts that a rewind gives up. Their records stay, so that no late fetcher can take their places. */
export async function voidParts(table: Table, crawlId: number, { kept, cuts, until }: Rewind): Promise<void> {
  const set = { isVoid: true, files: [], checksums: {}, links: null } satisfies Partial<Part>;
  for (const part of await listParts(table, crawlId, kept)) {
    const isGivenUp = part.wave === kept ? part.number >= (cuts[part.batch] ?? Infinity) : part.wave <= until;
    if (isGivenUp && !part.isVoid) await table.update(keyOf(crawlId, part), { set, when: { name: [part.name] } });
  }
}

export function bodiesKey(crawlId: number, partName: string): string {
  return `${bodiesFolder(crawlId)}${partName}.zst`;
}

export function partKey(crawlId: number, name: string, file: PartFile): string {
  return `${workFolder(crawlId)}parts/${name}.${file}.zst`;
}

const READ_AHEAD = 8;

/** An object of zstd frames. */
export interface Packed {
  readonly key: string;
  readonly checksum?: Checksum;
}

async function readFrames(blobs: Blobs, { key, checksum }: Packed): Promise<Buffer> {
  if (checksum === undefined) await readPacked(blobs, key);
  const frames = await mustGet(blobs, key);
  if (checksum !== undefined && !fits(frames, checksum)) throw new Damaged(key);
  return frames;
}

/** The objects, still packed and in order, a few requests at a time. */
export async function* readEach(blobs: Blobs, objects: readonly Packed[]): AsyncGenerator<Buffer> {
  for (let at = 0; at < objects.length; at += READ_AHEAD) {
    yield* await Promise.all(objects.slice(at, at + READ_AHEAD).map((object) => readFrames(blobs, object)));
  }
}

export function objectsOf(crawlId: number, parts: readonly Part[], file: PartFile): Packed[] {
  return parts
    .filter(({ files }) => files.includes(file))
    .map(({ name, checksums }) => ({ key: partKey(crawlId, name, file), checksum: checksums?.[file] }));
}

/** Yields the lines of one part at a time. */
export async function* readLines(
  blobs: Blobs,
  crawlId: number,
  parts: readonly Part[],
  file: PartFile,
): AsyncGenerator<string[]> {
  for await (const frames of readEach(blobs, objectsOf(crawlId, parts, file))) yield linesOf(unpack(frames));
}

/** The cookies that a wave began with, and those that its parts have brought since. */
export async function readCookies(
  blobs: Blobs,
  crawlId: number,
  wave: Wave,
  parts: readonly Part[],
): Promise<SavedCookie[]> {
  const cookies = [...wave.cookies];
  for await (const lines of readLines(blobs, crawlId, parts, 'cookies')) {
    cookies.push(...lines.map((line) => JSON.parse(line)));
  }
  return mergeCookies(cookies);
}

export function linesOf(text: Buffer): string[] {
  return text.toString().split('\n').slice(0, -1);
}

/** At most `count` lines from line `first`, without decoding the others. */
export function sliceLines(text: Buffer, first: number, count: number): string[] {
  const skip = (from: number, lines: number): number => {
    let at = from;
    for (let left = lines; left > 0 && at < text.length; left--) at = text.indexOf(10, at) + 1;
    return at;
  };
  const start = skip(0, first);
  return text.toString('utf8', start, skip(start, count)).split('\n').slice(0, -1);
}

export function joinLines(lines: readonly string[]): string {
  return lines.length === 0 ? '' : `${lines.join('\n')}\n`;
}

/** Half a surrogate pair is valid in JSON, but one such line would make DuckDB refuse the whole crawl. */
export function jsonLine(row: object): string {
  const line = JSON.stringify(row);
  if (!line.includes('\\ud')) return line;
  return JSON.stringify(row, (_, value: unknown) => (typeof value === 'string' ? value.toWellFormed() : value));
}
