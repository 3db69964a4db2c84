import { Lexer, Source, TokenKind } from 'graphql';
import { Refusal } from '../../../shared/errors.ts';
import { formatCount } from '../../../shared/text/strings.ts';

export const MAX_BATCH = 25;
export const MAX_DEPTH = 20;
export const MAX_ALIASES = 100;
export const MAX_COST = 500_000;
export const MAX_PAGE = 1000;
export const DEFAULT_PAGE = 100;
/** Validation takes time by the square of this. */
const MAX_TOKENS = 5000;
/** Of brackets. Parsing recurses, so this is checked first. */
const MAX_NESTING = 100;

export function requireWithin(name: string, amount: number, limit: number): void {
  if (amount <= limit) return;
  const message = `The request is over the ${name} limit of ${formatCount(limit)}, with ${formatCount(amount)}.`;
  throw new Refusal('invalid', message, { code: `${name.replace(' ', '_')}_limit` });
}

export function requireModestBody(body: unknown): void {
  if (Array.isArray(body)) requireWithin('batch size', body.length, MAX_BATCH);
  for (let level = [body], depth = 0; level.length > 0; depth++) {
    requireWithin('nesting depth', depth, MAX_NESTING);
    level = level.flatMap((value) => (typeof value === 'object' && value !== null ? Object.values(value) : []));
  }
}

export function requireModestText(query: string): void {
  const lexer = new Lexer(new Source(query));
  for (let tokens = 1, depth = 0; lexer.advance().kind !== TokenKind.EOF; tokens++) {
    const { kind } = lexer.token;
    if (kind === TokenKind.BRACE_L || kind === TokenKind.BRACKET_L) depth++;
    if (kind === TokenKind.BRACE_R || kind === TokenKind.BRACKET_R) depth--;
    requireWithin('nesting depth', depth, MAX_NESTING);
    requireWithin('token', tokens, MAX_TOKENS);
  }
}
