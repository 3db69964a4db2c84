import { type Caller, requireScope } from '../accounts/access.ts';
import { offerUrls } from '../crawl/offers.ts';
import { Refusal } from '../errors.ts';
import type { Storage } from '../ports/ports.ts';
import type { Table } from '../ports/table.ts';
import { readDesk } from '../projects/desk.ts';
import {
  type Content,
  describeContent,
  FIELDS,
  type Field,
  fieldsIn,
  requestedUrls,
  withoutSecrets,
} from './content.ts';
import { isOnHost } from './filters.ts';
import { append, type Observation, readPayload, type Slot, type Source } from './log.ts';
import { type EnrichedPage, findPage, mergeIntoPage, readPages } from './pages.ts';
import { admitWrite, makeRoom } from './retention.ts';

export interface Sent {
  readonly url: string;
  readonly source: Source;
  readonly content: Content;
}

export interface Receipt {
  readonly observationId: string;
  readonly fields: Field[];
  /** The URLs among its requests that a crawl could fetch, whether or not one is there to take them. */
  readonly urlsOffered: number;
  /** Those that the crawl on the caller's desk has taken. */
  readonly urlsTaken: number;
}

export type Enrichment = Pick<EnrichedPage, 'url' | 'source' | 'updatedAt'> & Content;

/** Each field that is sent replaces the URL's earlier one. The others stay. */
export async function enrich(storage: Storage, caller: Caller, sent: Sent): Promise<Receipt> {
  requireScope(caller, 'projects:write');
  const fields = fieldsIn(sent.content);
  if (fields.length === 0) throw new Refusal('invalid', `Give at least one of ${FIELDS.join(', ')}.`);
  const { table } = storage;
  const urls = requestedUrls(sent.content, sent.url);
  const [slot, desk] = await Promise.all([
    admitWrite(table, caller.userId),
    urls.length > 0 && readDesk(table, caller),
  ]);
  const [, urlsTaken] = await Promise.all([
    storeEnrichment(storage, caller.userId, slot, sent),
    desk ? offerUrls(storage, desk.crawl, urls) : 0,
  ]);
  return { observationId: slot.id, fields, urlsOffered: urls.length, urlsTaken };
}

/** Safe to repeat for a slot. `more` goes into the observation's payload alone. */
export async function storeEnrichment(
  storage: Storage,
  ownerId: number,
  slot: Slot,
  { url, source, content }: Sent,
  more: { readonly finalURL?: string; readonly status?: number } = {},
): Promise<void> {
  const summary = `${(more.status ?? 0) >= 400 ? `status ${more.status}, ` : ''}${describeContent(content)}`;
  const entry = { ...slot, op: 'observe', source, url, summary } as const;
  const observation: Observation = await append(storage, ownerId, entry, { ...more, ...withoutSecrets(content) });
  await mergeIntoPage(storage.table, ownerId, { ...observation, url }, content);
  await makeRoom(storage, ownerId, slot);
}

/** Without their content, the latest first. */
export async function listEnrichedPages(table: Table, caller: Caller, host?: string): Promise<EnrichedPage[]> {
  requireScope(caller, 'projects:read');
  const pages = (await readPages(table, caller.userId)).filter(({ url }) => isOnHost(url, host));
  return pages.sort((one, other) => other.updatedAt - one.updatedAt);
}

export async function getEnrichment(storage: Storage, caller: Caller, url: string): Promise<Enrichment> {
  requireScope(caller, 'projects:read');
  const page = await findPage(storage.table, caller.userId, url);
  if (page === undefined)
    throw new Refusal(
      'not_found',
      'There is no enrichment for this URL. If a capture of it has failed, the observation log says why.',
    );
  return withContent(storage, caller, page);
}

/** For one of the caller's own pages. */
export async function withContent({ blobs }: Storage, { userId }: Caller, page: EnrichedPage): Promise<Enrichment> {
  const given = await Promise.all(
    [...Map.groupBy(fieldsIn(page), (field) => String(page[field]))].map(async ([id, fields]) => {
      const payload = await readPayload<Content>(blobs, userId, id);
      return fields.map((field) => [field, payload[field]]);
    }),
  );
  return { url: page.url, source: page.source, updatedAt: page.updatedAt, ...Object.fromEntries(given.flat()) };
}
