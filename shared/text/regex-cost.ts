/** What all the expressions of one query, or of one setting, may cost. RE2 compiles that much in about a second. */
export const MAX_REGEX_COST = 50_000;

export const TOO_COSTLY = 'too costly: use fewer, or smaller counts in {…}';

/** A class keeps many states of the matcher alive at once, where a plain character keeps few. */
const CLASS = 20;
/** `\pL` is some 700 ranges of characters. */
const UNICODE_CLASS = 90;
/** To ignore case in a range such as `[a-龥]`, the parser folds each of its characters. */
const FOLDED_RANGE = 1000;

const TOKEN = /\\Q.*?(?:\\E|$)|\\[pPx]\{[^}]*\}|\\[pP]?.|\[\^?\]?(?:\[:\^?\w+:\]|\\.|[^\]])*\]|\{\d+(?:,\d*)?\}|./gsu;
const REPEAT = /^\{(\d+)(?:,(\d*))?\}$/;
const WIDE_RANGE = /-(?:[^\0-\u1fff]|\\x\{0*[\da-f]{4,}\})/giu;

/** Roughly the work of compiling and running an RE2 expression. It is read off the text, since compiling is that work. */
export function regexCost(pattern: string): number {
  const outer: number[] = [];
  let [total, last, folding] = [0, 0, 0];
  for (const [token] of pattern.matchAll(TOKEN)) {
    const repeat = REPEAT.exec(token);
    if (token === '(') {
      outer.push(total);
      total = last = 0;
    } else if (token === ')') {
      last = total;
      total += outer.pop() ?? 0;
    } else if (repeat !== null) {
      // RE2 refuses a larger count, with better words.
      total += last * (Math.min(1000, Math.max(1, Number(repeat[2] || repeat[1]))) - 1);
    } else {
      last = costOf(token);
      total += last;
      if (token.startsWith('[')) folding += (token.match(WIDE_RANGE)?.length ?? 0) * FOLDED_RANGE;
    }
  }
  return outer.reduce((sum, cost) => sum + cost, total) + (/\(\?[a-z]*i/i.test(pattern) ? folding : 0);
}

function costOf(token: string): number {
  if (token.startsWith('\\Q')) return token.length;
  if (!/^(?:\.|\[.|\\[dswp])/is.test(token)) return 1;
  return CLASS + Math.floor(token.length / 4) + (token.match(/\\p/gi)?.length ?? 0) * UNICODE_CLASS;
}
