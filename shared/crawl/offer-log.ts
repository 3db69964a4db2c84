import { type Key, sortable, type Table } from '../ports/table.ts';
import { assertReadable, FORMAT_VERSION } from '../version.ts';
import { wavesPartition } from './keys.ts';

/**
 * What is offered to a crawl is a chain of numbered items, each created once and with no gaps. The planner adds its own
 * marks to the same chain. So all planners take the same offers, and none can slip in behind the crawl's end.
 */
export interface Offer {
  readonly urls: readonly string[];
  /** If set, a URL whose answer is older than this is requested again. */
  readonly staleBefore?: number;
}

interface Entry extends Offer {
  readonly number: number;
  /** The planner has taken the offers before a `cut`, and takes none after an `end`. */
  readonly mark?: 'cut' | 'end';
}

export const MAX_OFFERS = 2000;

function keyOf(crawlId: number, name: number | 'latest'): Key {
  return { pk: wavesPartition(crawlId), sk: name === 'latest' ? 'latest-offer' : `offer#${sortable(name)}` };
}

function createEntry(table: Table, crawlId: number, entry: Entry): Promise<boolean> {
  return table.create({ ...keyOf(crawlId, entry.number), format: FORMAT_VERSION, ...entry });
}

export async function appendOffer(table: Table, crawlId: number, offer: Offer): Promise<'taken' | 'ended' | 'full'> {
  // Only a hint of where the chain ends.
  const latest = keyOf(crawlId, 'latest');
  for (let number = Number((await table.get(latest))?.number ?? 0) + 1; number <= MAX_OFFERS; number++) {
    if (await createEntry(table, crawlId, { ...offer, number })) {
      await table.update(latest, { set: { number } });
      return 'taken';
    }
    if ((await table.get(keyOf(crawlId, number)))?.mark === 'end') return 'ended';
  }
  return 'full';
}

/** The offers from number `first` up to the next mark, or as far as there are any. */
export async function readOffers(table: Table, crawlId: number, first: number): Promise<Offer[]> {
  return (await readRun(table, crawlId, first)).offers;
}

/** Like `readOffers`, but sees to it that they are followed by a mark. If there are none, there never will be. */
export async function cutOffers(table: Table, crawlId: number, first: number): Promise<Offer[]> {
  for (let offers: Offer[] = []; ; ) {
    const mark = { number: first + offers.length, urls: [], mark: offers.length === 0 ? 'end' : 'cut' } as const;
    if (await createEntry(table, crawlId, mark)) return offers;
    const run = await readRun(table, crawlId, first);
    offers = run.offers;
    if (run.isMarked) return offers;
  }
}

async function readRun(table: Table, crawlId: number, first: number): Promise<{ offers: Offer[]; isMarked: boolean }> {
  const { pk, sk } = keyOf(crawlId, first);
  const offers: Offer[] = [];
  for (const item of await table.list(pk, sk)) {
    assertReadable(item.format, `An offer to crawl ${crawlId}`);
    if (item.mark !== undefined) return { offers, isMarked: true };
    offers.push(item as unknown as Entry);
  }
  return { offers, isMarked: false };
}
