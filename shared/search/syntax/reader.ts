import { QueryFault } from './faults.ts';

const QUOTATION = /["“„«]((?:\\.|[^"“”»\\])*)(["“”»]?)/suy;

/** A place in a query's text. */
export class Reader {
  readonly text: string;
  at = 0;

  constructor(text: string) {
    this.text = text;
  }

  /** Each pattern must be sticky. */
  peek(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    return pattern.exec(this.text);
  }

  take(pattern: RegExp): RegExpExecArray | null {
    const match = this.peek(pattern);
    this.at += match?.[0].length ?? 0;
    return match;
  }

  /** Returns where the next token starts. */
  skipSpace(): number {
    this.take(/\s+/y);
    return this.at;
  }

  /** What stands between quotes, which may be those that a phone types. */
  quotation(): string | undefined {
    const { at } = this;
    const [, text, closing] = this.take(QUOTATION) ?? [];
    if (closing === '') throw new QueryFault('this quote is not closed', at);
    return text;
  }
}
