import { TextDecoder } from '@exodus/bytes/encoding.js';
import { readBody } from '../crawl/bodies.ts';
import type { BodyLocation } from '../crawl/fetch-row.ts';
import type { Crawl } from '../crawl/record.ts';
import { Refusal } from '../errors.ts';
import { sourceEncoding } from '../extract/encoding.ts';
import { quoted } from '../input.ts';
import type { Blobs } from '../ports/blobs.ts';
import type { QueryEngine } from '../query/engine.ts';

export const MAX_SOURCE_BYTES = 1024 * 1024;

export interface StoredResponse {
  readonly statusCode: number;
  /** A name comes once for each of its values. */
  readonly headers: readonly { readonly name: string; readonly value: string }[];
  /** Null if no body was kept. */
  readonly source: string | null;
  readonly isTruncated: boolean;
  readonly hasRendered: boolean;
}

type Row = { kind: string; status_code: number; headers: string | null } & (BodyLocation | { body_key: null });

/** What a URL of a finished crawl answered. `rendered` is its HTML as it stood after its scripts ran. */
export async function readResponse(
  engine: QueryEngine,
  blobs: Blobs,
  crawl: Crawl,
  url: string,
  version: 'raw' | 'rendered',
): Promise<StoredResponse> {
  const { database, from } = await engine.openStored(crawl, 'responses');
  const rows = await database.rows<Row>(`FROM ${from} WHERE url = $1`, [url.toWellFormed()]);
  const raw = rows.find(({ kind }) => kind === 'page') ?? rows.find(({ kind }) => kind !== 'rendered');
  const rendered = rows.find(({ kind }) => kind === 'rendered');
  const wanted = version === 'raw' ? raw : rendered;
  if (raw === undefined || wanted === undefined)
    throw new Refusal('not_found', `Crawl ${crawl.id} has no ${version} response from ${quoted(url)}.`);
  const headers = Object.entries<string | string[]>(JSON.parse(raw.headers ?? '{}')).flatMap(([name, values]) =>
    [values].flat().map((value) => ({ name, value })),
  );
  const body = wanted.body_key === null ? undefined : await readBody(blobs, wanted);
  const type = headers.find(({ name }) => name === 'content-type')?.value ?? '';
  const charset = version === 'rendered' ? 'utf-8' : /charset="?([\w-]+)/i.exec(type)?.[1];
  return {
    statusCode: raw.status_code,
    headers,
    source: body === undefined ? null : textOf(body, charset),
    isTruncated: (body?.length ?? 0) > MAX_SOURCE_BYTES,
    hasRendered: rendered !== undefined,
  };
}

function textOf(body: Buffer, charset: string | undefined): string {
  // As a stream, so that a character that the limit cuts in two is left out.
  return new TextDecoder(sourceEncoding(body, charset)).decode(body.subarray(0, MAX_SOURCE_BYTES), {
    stream: body.length > MAX_SOURCE_BYTES,
  });
}
