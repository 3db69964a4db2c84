import * as z from 'zod';
import type { Crawl } from '../../../shared/crawl/record.ts';
import { Refusal } from '../../../shared/errors.ts';
import { between, listOf, quoted } from '../../../shared/input.ts';
import { getFinishedCrawl, listCrawls } from '../../../shared/projects/crawls.ts';
import type { Call } from './tool.ts';

export const id = between(1, 9_999_999_999);
export const offset = between(0, 1_000_000_000).default(0).describe('How many results to skip.');

export function limit(byDefault: number, most: number): z.ZodDefault<z.ZodNumber> {
  return between(1, most).default(byDefault).describe('The most results to give.');
}

export const finishedCrawlId = id
  .optional()
  .describe('A finished crawl, from webcrawl_sites or list_crawls. By default the newest, of whichever site.');

export async function finishedCrawl({ ports, caller, input }: Call<{ crawl_id?: number }>): Promise<Crawl> {
  if (input.crawl_id !== undefined) return getFinishedCrawl(ports.table, caller, input.crawl_id);
  const crawl = (await listCrawls(ports.table, caller)).findLast(({ status }) => status === 'done');
  if (crawl !== undefined) return crawl;
  throw new Refusal('not_found', 'No crawl has finished. See list_crawls, or use start_crawl.');
}

/** A list that offers these names, and lets others through for `sift` to remark on. */
export function namesFrom(known: readonly string[]): z.ZodDefault<z.ZodArray<z.ZodString>> {
  const name = z.string().max(50);
  return listOf(name.meta({ enum: [...known] }), 20).default([]);
}

/** The known names among those given, and a note on each of the others. */
export function sift<Name extends string>(
  noun: string,
  given: readonly string[],
  known: readonly Name[],
): { names: Name[]; notes: string[] } {
  const unknown = [...new Set(given)].filter((name) => !known.some((one) => one === name));
  return {
    names: known.filter((name) => given.includes(name)),
    notes: unknown.map((name) => `There is no ${noun} ${quoted(name)}: they are ${known.join(', ')}.`),
  };
}

export function isoTime(epochMs: number | null | undefined): string | null {
  return typeof epochMs === 'number' ? new Date(epochMs).toISOString() : null;
}
