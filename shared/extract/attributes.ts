import { decodeHTMLAttribute } from 'entities/decode';
import { matchesAt, type Source } from './source.ts';

const SLASH = 47;
const EQUALS = 61;
const GREATER = 62;

/** For the offsets of nearly any tag. Growing past it undoes the compiler's work. */
const ROOM = 128;

const SPACE = 1;
const ENDS_VALUE = 2;
export const ENDS_TAG_NAME = 4;
const ENDS_NAME = 8;
/** What each byte means inside a tag. */
export const ROLES = new Uint8Array(256);
for (const code of [9, 10, 12, 13, 32]) ROLES[code] = SPACE | ENDS_VALUE | ENDS_TAG_NAME | ENDS_NAME;
ROLES[GREATER] = ENDS_VALUE | ENDS_TAG_NAME | ENDS_NAME;
ROLES[SLASH] = ENDS_TAG_NAME | ENDS_NAME;
ROLES[EQUALS] = ENDS_NAME;

/** The attributes of the tag being read. They are held as offsets, and become strings only when asked for. */
export class Attributes {
  readonly #source: Source;
  /** Four for each attribute: where its name starts and ends, then its value. */
  readonly #offsets: number[] = new Array(ROOM).fill(0);
  #used = 0;
  selfClosing = false;
  /** Has the `bitOf` each name, which rules out most look-ups at once. */
  #names = 0;

  constructor(source: Source) {
    this.#source = source;
  }

  get isEmpty(): boolean {
    return this.#used === 0;
  }

  /** Reads from the end of a tag's name. Returns the offset after its `>`, or -1 if the source ends first. */
  read(from: number): number {
    const { bytes } = this.#source;
    this.#used = 0;
    this.#names = 0;
    this.selfClosing = false;
    let at = from;
    while (at < bytes.length) {
      const code = bytes[at] as number;
      if (code === GREATER) return at + 1;
      this.selfClosing = code === SLASH;
      at = (ROLES[code] as number) & ENDS_TAG_NAME ? at + 1 : this.#readOne(bytes, at);
    }
    return -1;
  }

  /** The first value given for a lower-case `name`, with character references decoded. */
  get(name: string): string | undefined {
    return (this.#names & bitOf(name.charCodeAt(0), name.length)) === 0 ? undefined : this.#find(name);
  }

  /** In lower case. */
  names(): string[] {
    const offsets = this.#offsets;
    return Array.from({ length: this.#used / 4 }, (_, at) =>
      this.#source.slice(offsets[at * 4] as number, offsets[at * 4 + 1] as number).toLowerCase(),
    );
  }

  /** Each of them as it stands, a repeated name too. `start` and `end` take in its name and its quotes. */
  list(): { name: string; value: string; start: number; end: number }[] {
    const { bytes } = this.#source;
    return Array.from({ length: this.#used / 4 }, (_, at) => {
      const [start = 0, nameEnd = 0, valueStart = 0, valueEnd = 0] = this.#offsets.slice(at * 4, at * 4 + 4);
      const isQuoted = valueStart > nameEnd && (bytes[valueStart - 1] === 34 || bytes[valueStart - 1] === 39);
      const hasValue = bytes.subarray(nameEnd, valueStart).includes(EQUALS);
      return {
        name: this.#source.slice(start, nameEnd).toLowerCase(),
        value: decodeHTMLAttribute(this.#source.slice(valueStart, valueEnd)),
        start,
        end: hasValue ? valueEnd + Number(isQuoted) : nameEnd,
      };
    });
  }

  #find(name: string): string | undefined {
    const offsets = this.#offsets;
    for (let slot = 0; slot < this.#used; slot += 4) {
      const start = offsets[slot] as number;
      if (offsets[slot + 1] === start + name.length && matchesAt(this.#source.bytes, start, name)) {
        const value = this.#source.slice(offsets[slot + 2] as number, offsets[slot + 3] as number);
        return value.includes('&') ? decodeHTMLAttribute(value) : value;
      }
    }
    return undefined;
  }

  #readOne(bytes: Uint8Array, nameStart: number): number {
    const { length } = bytes;
    const nameEnd = skipTo(bytes, nameStart + 1, ENDS_NAME);
    let start = skipSpace(bytes, nameEnd);
    let end = start;
    let quotes = 0;
    if (start < length && bytes[start] === EQUALS) {
      start = skipSpace(bytes, start + 1);
      const quote = start < length ? bytes[start] : 0;
      if (quote === 34 || quote === 39) {
        quotes = 1;
        end = ++start;
        while (end < length && bytes[end] !== quote) end++;
      } else {
        end = skipTo(bytes, start, ENDS_VALUE);
      }
    }
    const offsets = this.#offsets;
    const slot = this.#used;
    offsets[slot] = nameStart;
    offsets[slot + 1] = nameEnd;
    offsets[slot + 2] = start;
    offsets[slot + 3] = end;
    this.#used = slot + 4;
    this.#names |= bitOf((bytes[nameStart] as number) | 32, nameEnd - nameStart);
    return end + quotes;
  }
}

/** Tells the common names apart. */
function bitOf(initial: number, length: number): number {
  return 1 << (initial + 7 * length);
}

function skipTo(bytes: Uint8Array, from: number, role: number): number {
  let at = from;
  while (at < bytes.length && ((ROLES[bytes[at] as number] as number) & role) === 0) at++;
  return at;
}

function skipSpace(bytes: Uint8Array, from: number): number {
  let at = from;
  while (at < bytes.length && (ROLES[bytes[at] as number] as number) & SPACE) at++;
  return at;
}
