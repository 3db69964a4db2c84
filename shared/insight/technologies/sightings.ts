import { clip } from '../../text/strings.ts';
import type { Clues } from './clues.ts';
import { librariesAt } from './libraries.ts';
import type { Signal, Technology } from './report.ts';
import {
  type ClueKind,
  type Signature,
  SURENESS,
  TECHNOLOGY_CATEGORIES,
  type TechnologyCategory,
} from './signature.ts';
import { SIGNATURES } from './signatures.ts';

const BARE_NAME_SURENESS = 0.7;
const IMPLIED_SURENESS = 0.9;
const SIGNALS_PER_KIND = 3;
const MAX_EVIDENCE = 200;
const MAX_REMEMBERED = 200_000;

const KINDS = Object.keys(SURENESS) as ClueKind[];
const BY_NAME = new Map(SIGNATURES.map((signature) => [signature.name, signature]));
const BY_LIBRARY = new Map(
  SIGNATURES.flatMap((signature) => signature.library?.map((name) => [name, signature]) ?? []),
);
const PATTERNS = new Map(
  KINDS.map((kind) => [
    kind,
    SIGNATURES.flatMap((signature) =>
      [signature[kind], isAsset(kind) ? signature.asset : undefined].flatMap((pattern) =>
        pattern === undefined ? [] : { signature, pattern },
      ),
    ),
  ]),
);

interface Sighting extends Signal {
  readonly sureness: number;
  readonly version?: string;
}

function isAsset(kind: ClueKind): boolean {
  return kind === 'script' || kind === 'style';
}

/** Gathers what any number of responses show. Of several that show the same, the first is named. */
export class Sightings {
  readonly #found = new Map<Signature, Sighting[]>();
  /** A site repeats most of its clues on every page. */
  readonly #tried = new Set<string>();

  add(clues: Clues): void {
    for (const kind of KINDS) {
      const isCode = kind === 'code' || kind === 'snippet';
      for (const clue of clues.of(kind)) {
        if (this.#tried.has(`${kind} ${clue}`)) continue;
        if (!isCode && this.#tried.size < MAX_REMEMBERED) this.#tried.add(`${kind} ${clue}`);
        const seen = { kind, url: clues.url, evidence: clue, sureness: SURENESS[kind] };
        const text = isAsset(kind) || kind === 'frame' ? clue.replace(/^https?:\/\//, '') : clue;
        for (const { signature, pattern } of PATTERNS.get(kind) ?? []) {
          const [matched, ...groups] = pattern.exec(text) ?? [];
          if (matched !== undefined)
            this.#note(signature, { ...seen, evidence: isCode ? matched : clue, version: groups.find(Boolean) });
        }
        for (const { name, version, isBare } of isAsset(kind) ? librariesAt(text) : []) {
          const signature = BY_LIBRARY.get(name);
          if (signature !== undefined && !(isBare && signature.isCommonWord))
            this.#note(signature, { ...seen, version, sureness: isBare ? BARE_NAME_SURENESS : seen.sureness });
        }
      }
    }
  }

  /** In the order of their categories, which puts what a site is built on first. */
  technologies(): Technology[] {
    const all = new Map(this.#found);
    const imply = ({ name: evidence, implies = [] }: Signature, url: string, confidence: number): void => {
      for (const implied of implies.flatMap((name) => BY_NAME.get(name) ?? [])) {
        const sureness = confidence * IMPLIED_SURENESS;
        all.set(implied, [...(all.get(implied) ?? []), { kind: 'implied', evidence, url, sureness }]);
        imply(implied, url, sureness);
      }
    };
    for (const [signature, seen] of this.#found) imply(signature, (seen[0] as Sighting).url, confidenceOf(seen));
    const placeOf = ({ categories }: Technology): number =>
      TECHNOLOGY_CATEGORIES.indexOf(categories[0] as TechnologyCategory);
    return [...all]
      .map(([signature, seen]) => describe(signature, seen))
      .sort(
        (one, other) =>
          placeOf(one) - placeOf(other) ||
          other.confidence - one.confidence ||
          one.name.localeCompare(other.name, 'en'),
      );
  }

  #note(signature: Signature, sighting: Sighting): void {
    const seen = this.#found.get(signature) ?? [];
    this.#found.set(signature, seen);
    const alike = seen.filter(
      ({ kind, version, sureness }) =>
        kind === sighting.kind && sureness === sighting.sureness && !version === !sighting.version,
    );
    // A slice of a string would keep the whole source alive.
    if (alike.length < SIGNALS_PER_KIND && !alike.some(({ evidence }) => evidence === sighting.evidence))
      seen.push(structuredClone(sighting));
  }
}

/** Signals of different kinds bear each other out. More of one kind add nothing. */
function confidenceOf(seen: readonly Sighting[]): number {
  const kinds = [...Map.groupBy(seen, ({ kind }) => kind).values()];
  return 1 - kinds.reduce((doubt, alike) => doubt * (1 - Math.max(...alike.map(({ sureness }) => sureness))), 1);
}

function describe({ name, categories }: Signature, seen: readonly Sighting[]): Technology {
  const surest = seen.toSorted(
    (one, other) => other.sureness - one.sureness || Number(!one.version) - Number(!other.version),
  );
  // The surest signal's version, or a longer one that agrees with it.
  const version = surest
    .flatMap((one) => one.version ?? [])
    .reduce<string | null>((best, one) => (best === null || one.startsWith(`${best}.`) ? one : best), null);
  const signals = [...Map.groupBy(surest, ({ kind }) => kind).values()].flatMap((alike) =>
    alike
      .filter(({ evidence }, at) => alike.findIndex((other) => other.evidence === evidence) === at)
      .slice(0, SIGNALS_PER_KIND)
      .map(({ kind, evidence, url }) => ({ kind, evidence: tidy(kind, evidence), url })),
  );
  return { name, categories: [...categories], version, confidence: Number(confidenceOf(seen).toFixed(2)), signals };
}

function tidy(kind: Signal['kind'], evidence: string): string {
  const trimmed = kind === 'markup' ? evidence.replace(/=$/, '') : evidence.replace(/^["'`](?=[^"'`]*$)/, '');
  return clip(trimmed, MAX_EVIDENCE);
}
