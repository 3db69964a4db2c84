import type { FetchRow } from '../crawl/fetch-row.ts';
import { listParts, type Part } from '../crawl/parts.ts';
import { type Crawl, PHASES } from '../crawl/record.ts';
import { followsLinks } from '../crawl/tally.ts';
import { type Frontier, findWave } from '../crawl/wave.ts';
import type { LinkType, Placement } from '../extract/link-types.ts';
import type { Storage } from '../ports/ports.ts';
import { inScope } from '../url/scope.ts';
import { firstLinks, LISTED_TYPES, type ListedLink, type ListedPage } from './listing.ts';
import { readLivePart } from './live.ts';

/** Only a crawl's first requests are read back while it runs. */
export const LIVE_REQUESTS = 5000;
const LIVE_LINKS = 1_000_000;

/** A request, as a checkpoint has it. */
export interface PastRequest {
  readonly id: number;
  /** Not for a sitemap. */
  readonly page?: Omit<ListedPage, 'hops'>;
  readonly links: readonly Omit<ListedLink, 'target_status'>[];
  /** The other pages that it has a hyperlink to. */
  readonly targets: ReadonlySet<string>;
}

type Plan = Frontier & { readonly leastId: number };

/** Reads one running crawl's checkpoints. They never change, so each is read once. */
export class Checkpoints {
  readonly #storage: Storage;
  readonly #plans = new Map<number, Plan>();
  readonly #requests = new Map<string, PastRequest[]>();

  constructor(storage: Storage) {
    this.#storage = storage;
  }

  /** By id. Nothing until the start URL has settled, since until then a crawl may begin again. */
  async read(crawl: Crawl): Promise<{ requests: PastRequest[]; isPartial: boolean }> {
    const latest = await this.#planOf(crawl.id, crawl.wave);
    const hasBegun = latest !== undefined && latest.phase !== 'start';
    const parts = hasBegun ? await listParts(this.#storage.table, crawl.id, latest.firstWave) : [];
    const requests: PastRequest[] = [];
    let links = 0;
    let isPartial = false;
    for (const part of parts.filter(({ isVoid }) => !isVoid)) {
      const plan = await this.#planOf(crawl.id, part.wave);
      if (plan === undefined || PHASES.indexOf(plan.phase) > PHASES.indexOf('listed')) break;
      isPartial ||= plan.firstId + plan.sent > LIVE_REQUESTS || links > LIVE_LINKS;
      if (plan.leastId >= LIVE_REQUESTS || links > LIVE_LINKS) break;
      const found = this.#requests.get(part.name) ?? (await this.#readPart(crawl.id, part, plan));
      this.#requests.set(part.name, found);
      requests.push(...found);
      links += found.reduce((sum, request) => sum + request.links.length, 0);
    }
    return { requests: requests.sort((one, other) => one.id - other.id), isPartial };
  }

  async #planOf(crawlId: number, number: number): Promise<Plan | undefined> {
    const manifest = this.#plans.has(number) ? undefined : await findWave(this.#storage.blobs, crawlId, number);
    if (manifest !== undefined) {
      const { frontier, batches } = manifest;
      const leastId = batches.flat().reduce((least, { id }) => Math.min(least, id), Number.POSITIVE_INFINITY);
      this.#plans.set(number, { ...frontier, backlog: [], leastId });
    }
    return this.#plans.get(number);
  }

  async #readPart(crawlId: number, part: Part, plan: Plan): Promise<PastRequest[]> {
    const { blobs } = this.#storage;
    const rows = (await readLivePart(blobs, crawlId, part, 'rows'))
      .map((line): FetchRow => JSON.parse(line))
      .filter(({ id = LIVE_REQUESTS }) => id < LIVE_REQUESTS);
    const lines = rows.length === 0 ? [] : await readLivePart(blobs, crawlId, part, 'links');
    // Tidied away between the two reads.
    if (lines.length === 0 && part.links) return [];
    const byPage = Map.groupBy(lines, (line) => Number.parseInt(line, 10));
    return rows.map((row) => requestOf(row, byPage.get(row.id as number) ?? [], plan));
  }
}

function requestOf(row: FetchRow, lines: readonly string[], { scope, phase, depth }: Plan): PastRequest {
  const all = lines.map((line) => {
    const [, , type, , target = '', anchor = '', , placement] = line.split('\t');
    const where = { placement: (placement || null) as Placement | null, intern: inScope(scope, target) };
    return { origin: row.url, target, type: type as LinkType, anchor, ...where };
  });
  const outward = all.filter(({ type, target }) => type === 'href' && target !== row.url);
  const internal = outward.filter(({ intern }) => intern);
  const page = {
    ...row,
    depth: followsLinks(phase) ? depth : undefined,
    internal_outlinks: internal.length,
    external_outlinks: outward.length - internal.length,
  };
  return {
    id: row.id as number,
    page: row.kind === 'page' ? page : undefined,
    links: all.filter(({ type }) => LISTED_TYPES.includes(type)).filter(firstLinks()),
    targets: new Set(internal.map(({ target }) => target)),
  };
}
