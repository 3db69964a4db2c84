import { type Extras, type ExtrasOrder, extrasOf } from '../../../shared/extras/extras.ts';
import type { ResourceHit } from '../../../shared/search/resources.ts';
import { isoTime } from './arguments.ts';
import { MAX_THUMBNAILS, type SearchInput } from './search-input.ts';

/** No further result is begun after this, which leaves the last one time inside API Gateway's 30 s. */
const PATIENCE_SECONDS = 15;

interface Wishes extends Pick<SearchInput, 'fields' | 'offset' | 'contentOffset'> {
  readonly order: ExtrasOrder;
  readonly startedAt: number;
}

/** Makes results of hits one at a time, so that no body is read for a reply that is already full. */
export class SearchResults implements AsyncIterable<object> {
  readonly #hits: readonly ResourceHit[];
  readonly #wishes: Wishes;
  readonly #made: Extras[] = [];
  #isLate = false;

  constructor(hits: readonly ResourceHit[], wishes: Wishes) {
    this.#hits = hits;
    this.#wishes = wishes;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<object> {
    const { order, startedAt } = this.#wishes;
    for (const [at, hit] of this.#hits.entries()) {
      this.#isLate = at > 0 && Date.now() - startedAt > PATIENCE_SECONDS * 1000;
      if (this.#isLate) return;
      const shown = this.imagesOf(at).length;
      const names = order.names.filter((name) => name !== 'thumbnails' || shown < MAX_THUMBNAILS);
      const extras = await extrasOf(hit, { ...order, names });
      this.#made.push(extras);
      yield { ...(await this.#showHit(hit)), extras: this.#showExtras(extras, shown + 1) };
    }
  }

  /** Those of the first `count` results. */
  imagesOf(count: number): Buffer[] {
    return this.#made.slice(0, count).flatMap(({ thumbnail }) => thumbnail ?? []);
  }

  /** What the first `count` results lack. */
  notesOn(count: number): string[] {
    const { offset } = this.#wishes;
    const unpictured = this.#hits
      .slice(0, count)
      .findIndex(({ type }, at) => type === 'img' && this.imagesOf(at).length === MAX_THUMBNAILS);
    return [
      this.#isLate ? `A search stops after ${PATIENCE_SECONDS} s. Go on with offset ${offset + count}.` : [],
      unpictured < 0 ? [] : `A reply has ${MAX_THUMBNAILS} thumbnails. For more, use offset ${offset + unpictured}.`,
      ...this.#made.slice(0, count).map(({ notes }) => notes),
    ].flat();
  }

  /** A field that was asked for is there even when it is null. */
  async #showHit(hit: ResourceHit): Promise<object> {
    const { fields, contentOffset } = this.#wishes;
    const { id, url, siteId, type, status } = hit;
    const optional = {
      created: isoTime(hit.createdAt),
      modified: isoTime(hit.modifiedAt),
      size: hit.size,
      time: hit.loadTime,
      headers: hit.headers,
      content: fields.includes('content') ? ((await hit.source())?.slice(contentOffset) ?? null) : null,
    };
    const asked = Object.entries(optional).filter(([name]) => fields.includes(name));
    return { id, url, site: siteId, type, status, ...Object.fromEntries(asked) };
  }

  /** `place` is which of the reply's pictures this result's would be, counting from 1. */
  #showExtras({ markdown, snippets, regex, xpath, thumbnail }: Extras, place: number): object | undefined {
    const rest = markdown?.slice(this.#wishes.contentOffset);
    const shown = { markdown: rest, snippets, regex, xpath, thumbnail: thumbnail && place };
    return Object.values(shown).some((value) => value !== undefined) ? shown : undefined;
  }
}
