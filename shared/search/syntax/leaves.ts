import type { Attribute, TextField } from '../fields.ts';
import { EVERYTHING, group, type Query } from '../query.ts';
import { wordsOf } from '../words.ts';
import { QueryFault } from './faults.ts';
import type { Reader } from './reader.ts';
import type { Syntax, Target, ValueKind } from './syntaxes.ts';
import { termOf } from './terms.ts';
import { rangeTest, valueTest } from './values.ts';

/** The brackets of `print()` belong to it. */
const WORD = /(?:\\.|\(\)|(?!&&|\|\|)[^\s()"“„«^~])+/suy;
const VALUE = /(?:\\.|(?!&&|\|\|)[^\s()^])+/suy;
const RANGE = /([[{])\s*"?([^\s"]+)"?\s+TO\s+"?([^\s"\]}]+)"?\s*([\]}])/iy;
const COMPARISON = /(!=|[<>]=?|==?)\s*/y;

/** Reads the parts of a query that hold no others, and counts them. */
export class Leaves {
  /** Those that name no field. */
  readonly words: string[] = [];
  count = 0;
  looseCount = 0;
  readonly #reader: Reader;
  readonly #syntax: Syntax;

  constructor(reader: Reader, syntax: Syntax) {
    this.#reader = reader;
    this.#syntax = syntax;
  }

  read(target: Target | undefined): Query | undefined {
    const leaf =
      target !== undefined && 'name' in target ? this.#value(target.name, target.holds) : this.#term(target?.fields);
    if (leaf !== undefined) this.#count(leaf);
    return leaf;
  }

  #count(leaf: Query): void {
    if (leaf.kind === 'group' && leaf.must.length > 0) for (const part of leaf.must) this.#count(part);
    else this.count++;
    if (leaf.kind === 'wildcard' || leaf.kind === 'fuzzy' || (leaf.kind === 'phrase' && leaf.isOpen)) this.looseCount++;
  }

  #term(named: readonly TextField[] | undefined): Query | undefined {
    const reader = this.#reader;
    const { at } = reader;
    if (named !== undefined && reader.peek(RANGE)) throw new QueryFault('a field of text takes no range', at);
    const quotation = reader.quotation();
    const word = quotation === undefined ? reader.take(WORD)?.[0] : undefined;
    if (quotation === undefined && word === undefined) {
      if (!this.#syntax.isCasual) throw new QueryFault(`${reader.text[at]} must follow a word`, at);
      reader.at++;
      return undefined;
    }
    if (/^\*+$|^\*:\*$/.test(word ?? '')) return named === undefined ? EVERYTHING : { kind: 'filled', fields: named };
    const looseness = reader.take(/~([\d.]*)/y)?.[1];
    const typed = this.#syntax.isCasual ? word?.replace(/\?+(?=\W*$)/, '') : word;
    const text = (quotation ?? typed ?? '').replace(/\\(.)/gsu, (_, character) => character.replace(/[*?]/, ' '));
    if (named === undefined) this.words.push(...wordsOf(text));
    return termOf({ text, isQuoted: quotation !== undefined, looseness, fields: named ?? this.#syntax.fields, at });
  }

  #value(name: Attribute, holds: ValueKind): Query {
    const reader = this.#reader;
    const { at } = reader;
    const [, opening, from = '', to = '', closing] = reader.take(RANGE) ?? [];
    if (opening !== undefined) {
      const test = rangeTest(
        { text: from, isInside: opening === '[' },
        { text: to, isInside: closing === ']' },
        holds,
        at,
      );
      return { kind: 'attribute', name, test };
    }
    if (reader.peek(/[[{]/y))
      throw new QueryFault('a range is written as [1 TO 9], or with { and } to leave its ends out', at);
    const comparison = reader.take(COMPARISON)?.[1] ?? '';
    const text = reader.quotation() ?? reader.take(VALUE)?.[0];
    if (!text) throw new QueryFault('a value is missing here', reader.at);
    const query: Query = {
      kind: 'attribute',
      name,
      test: valueTest(comparison, text.replace(/\\(.)/gsu, '$1'), holds, at),
    };
    return comparison === '!=' ? group({ mustNot: [query] }) : query;
  }
}
