import { hash } from 'node:crypto';
import type { Item, Key, Table } from '../ports/table.ts';
import { assertReadable, FORMAT_VERSION } from '../version.ts';
import { type Content, type Field, type Figures, fieldsIn, figuresOf } from './content.ts';
import { partitionOf } from './keys.ts';
import type { Observation, Source } from './log.ts';

/** What is known of a URL. Each field holds the id of the observation that last gave it, whose payload has the content. */
export interface EnrichedPage extends Figures, Readonly<Partial<Record<Field, string | null>>> {
  readonly url: string;
  /** Of the latest observation. */
  readonly source: Source;
  readonly updatedAt: number;
}

const NOTHING: Required<Content> = { framework: {}, networkRequests: [], consoleLogs: [], domSnapshotJSON: '' };

function keyOf(ownerId: number, url: string): Key {
  return { pk: partitionOf(ownerId, 'enrichment'), sk: hash('sha256', url) };
}

/** It rises after each change to an owner's pages. */
export function revisionKey(ownerId: number): Key {
  return { pk: partitionOf(ownerId, 'totals'), sk: 'revision' };
}

function pageOf(item: Item): EnrichedPage {
  assertReadable(item.format, `The enrichment of ${item.url}`);
  return item as unknown as EnrichedPage;
}

export async function findPage(table: Table, ownerId: number, url: string): Promise<EnrichedPage | undefined> {
  const item = await table.get(keyOf(ownerId, url));
  return item && pageOf(item);
}

export async function readPages(table: Table, ownerId: number): Promise<EnrichedPage[]> {
  return (await table.list(partitionOf(ownerId, 'enrichment'))).map(pageOf);
}

/** One write of these fields alone, so that those which others send at the same moment are not lost. */
export async function mergeIntoPage(
  table: Table,
  ownerId: number,
  { id, url, source, createdAt }: Observation & { readonly url: string },
  content: Content,
): Promise<void> {
  const fields = Object.fromEntries(fieldsIn(content).map((field) => [field, id]));
  const set = { format: FORMAT_VERSION, url, source, updatedAt: createdAt, ...fields, ...figuresOf(content) };
  await table.update(keyOf(ownerId, url), { set });
  await table.nextNumber(revisionKey(ownerId));
}

/** Takes back the fields that no later observation has replaced. A page that has none left goes. Safe to repeat. */
export async function withdrawFromPage(table: Table, ownerId: number, { id, url }: Observation): Promise<void> {
  const page = url === null ? undefined : await findPage(table, ownerId, url);
  if (page === undefined) return;
  const key = keyOf(ownerId, page.url);
  const given = fieldsIn(page).filter((field) => page[field] === id);
  let left = page;
  for (const field of given) {
    const set = { [field]: null, ...figuresOf({ [field]: NOTHING[field] }) };
    const item = await table.update(key, { set, when: { [field]: [id] } });
    if (item !== undefined) left = pageOf(item);
  }
  const isEmpty = fieldsIn(left).length === 0;
  if (isEmpty) await table.delete([key]);
  if (isEmpty || given.length > 0) await table.nextNumber(revisionKey(ownerId));
}
