import { allOf, anyOf, EVERYTHING, group, NOTHING, type Query } from '../query.ts';
import { MAX_LOOSE_TERMS, MAX_NESTING, MAX_QUERY_LENGTH, MAX_TERMS, QueryFault } from './faults.ts';
import { Leaves } from './leaves.ts';
import { Reader } from './reader.ts';
import type { Syntax, Target } from './syntaxes.ts';

const AND = /AND(?![^\s("])|&&/y;
const OR = /OR(?![^\s("])|\|\|/y;
/** A sign that stands alone, or twice, is punctuation. */
const NOT = /NOT(?![^\s()"])|[-!](?=[^\s)=-])/y;
const PLUS = /\+(?=[^\s)+])/y;
const END = /\)|$/y;
const LAST_OPERATOR = /(?:AND|OR)(?=\))/y;
const FIELD = /([a-z_]\w*):(?!\/\/|:)(\s*)/iy;

/** A part of a query, with how it counts among those that it stands beside. */
interface Clause {
  readonly query: Query;
  /** `filter` must match too, but unlike `must` does not make the others optional. */
  readonly role: 'should' | 'must' | 'filter' | 'mustNot';
}

export interface Parsed {
  readonly query: Query;
  /** Those that name no field and are wanted, in their order. */
  readonly words: readonly string[];
}

/** NOT binds tighter than AND, and AND than OR. An empty text finds everything. */
export function parseQuery(text: string, syntax: Syntax): Parsed {
  if (text.length > MAX_QUERY_LENGTH) throw new QueryFault('a query may be 1,000 characters long', MAX_QUERY_LENGTH);
  return text.trim() === '' ? { query: EVERYTHING, words: [] } : new Parser(text, syntax).parse();
}

function standalone({ query, role }: Clause): Query {
  return role === 'mustNot' ? group({ mustNot: [query] }) : query;
}

class Parser {
  readonly #reader: Reader;
  readonly #syntax: Syntax;
  readonly #leaves: Leaves;
  #nesting = 0;

  constructor(text: string, syntax: Syntax) {
    this.#reader = new Reader(text);
    this.#syntax = syntax;
    this.#leaves = new Leaves(this.#reader, syntax);
  }

  parse(): Parsed {
    const query = this.#list(undefined) ?? NOTHING;
    if (this.#reader.peek(/\)/y)) throw new QueryFault('this bracket was not opened', this.#reader.at);
    return { query, words: this.#leaves.words };
  }

  /** Clauses that stand side by side. Undefined, here and below, is for what has only punctuation. */
  #list(target: Target | undefined): Query | undefined {
    const clauses: Clause[] = [];
    while (!this.#sees(END)) clauses.push(...[this.#or(target) ?? []].flat());
    if (clauses.length <= 1) return clauses[0] && standalone(clauses[0]);
    const having = (...roles: Clause['role'][]): Query[] =>
      clauses.flatMap(({ query, role }) => (roles.includes(role) ? query : []));
    const should = having('should');
    const wanted = this.#syntax.needs === 'two' && !isAttribute(target) ? 2 : 1;
    const atLeast = having('must').length > 0 ? 0 : Math.min(wanted, should.length);
    return group({ must: having('must', 'filter'), mustNot: having('mustNot'), should, atLeast });
  }

  #or(target: Target | undefined): Clause | undefined {
    const all = [this.#and(target)];
    while (this.#takes(OR)) all.push(this.#and(target));
    const clauses = all.filter((clause) => clause !== undefined);
    if (clauses.length <= 1) return clauses[0];
    const role = clauses.every((clause) => clause.role === 'filter') ? 'filter' : 'should';
    return { query: anyOf(clauses.map(standalone)), role };
  }

  #and(target: Target | undefined): Clause | undefined {
    const isImplied = this.#syntax.needs === 'all' && !isAttribute(target);
    const all = [this.#signed(target)];
    while (this.#takes(AND) || (isImplied && !this.#sees(END) && !this.#sees(OR))) all.push(this.#signed(target));
    const clauses = all.filter((clause) => clause !== undefined);
    return clauses.length <= 1 ? clauses[0] : { query: allOf(clauses.map(standalone)), role: 'filter' };
  }

  #signed(target: Target | undefined): Clause | undefined {
    const role = this.#takes(NOT) ? 'mustNot' : this.#takes(PLUS) ? 'must' : undefined;
    if (role === undefined) return this.#boosted(target);
    const wanted = this.#leaves.words.length;
    const clause = this.#nested(() => this.#signed(target));
    if (role === 'mustNot') this.#leaves.words.length = wanted;
    return clause && { query: standalone(clause), role };
  }

  #boosted(outer: Target | undefined): Clause | undefined {
    const reader = this.#reader;
    const named = this.#field();
    const query = this.#operand(named ?? outer, named !== undefined);
    const { at } = reader;
    const boost = reader.take(/\^([^\s()]*)/y)?.[1];
    if (boost !== undefined && !/^(?:\d{1,3}(?:\.\d+)?|\.\d+|1000)$/.test(boost))
      throw new QueryFault('^ takes a number up to 1,000', at);
    return (
      query && {
        query: boost === undefined ? query : { kind: 'boost', query, by: Number(boost) },
        role: named === undefined || boost !== undefined ? 'should' : 'filter',
      }
    );
  }

  #field(): Target | undefined {
    const { named, isCasual, needs } = this.#syntax;
    const at = this.#reader.skipSpace();
    const [, name, space] = this.#reader.peek(FIELD) ?? [];
    if (name === undefined) return undefined;
    const target = Object.hasOwn(named, name.toLowerCase()) ? named[name.toLowerCase()] : undefined;
    // As in "Note: this".
    if (needs !== 'all' && space !== '' && (target === undefined || name !== name.toLowerCase())) return undefined;
    if (target === undefined && isCasual) return undefined;
    if (target === undefined)
      throw new QueryFault(
        `there is no such field. Put it in quotes, or use one of ${Object.keys(named).join(', ')}`,
        at,
      );
    this.#reader.take(FIELD);
    return target;
  }

  #operand(target: Target | undefined, isValue: boolean): Query | undefined {
    const at = this.#reader.skipSpace();
    if ([END, AND, OR, LAST_OPERATOR].some((token) => this.#sees(token)))
      throw new QueryFault(`${isValue ? 'a value' : 'a word'} is missing here`, at);
    if (!this.#takes(/\(/y)) {
      const leaf = this.#leaves.read(target);
      if (this.#leaves.count > MAX_TERMS) throw new QueryFault(`a query may have ${MAX_TERMS} terms`, at);
      if (this.#leaves.looseCount > MAX_LOOSE_TERMS)
        throw new QueryFault(`a query may have ${MAX_LOOSE_TERMS} wildcards and fuzzy words`, at);
      return leaf;
    }
    if (this.#sees(/\)/y)) throw new QueryFault('these brackets are empty', at);
    const query = this.#nested(() => this.#list(target));
    if (!this.#takes(/\)/y)) throw new QueryFault('this bracket is not closed', at);
    return query;
  }

  #nested<Result>(read: () => Result): Result {
    if (++this.#nesting > MAX_NESTING)
      throw new QueryFault(`a query may nest ${MAX_NESTING} deep`, this.#reader.at - 1);
    const result = read();
    this.#nesting--;
    return result;
  }

  #sees(token: RegExp): boolean {
    this.#reader.skipSpace();
    return this.#reader.peek(token) !== null;
  }

  #takes(token: RegExp): boolean {
    return this.#sees(token) && this.#reader.take(token) !== null;
  }
}

/** It has one value, so several in brackets are alternatives. */
function isAttribute(target: Target | undefined): boolean {
  return target !== undefined && 'name' in target;
}
