import type { KeywordReport } from './report.ts';

const MAX_GROUPS = 20;
const MAX_MEMBERS = 8;
const MIN_STRENGTH = 0.3;

interface Word {
  readonly keyword: string;
  /** The passage of each occurrence. */
  readonly passages: readonly number[];
}

/**
 * Two words go together as far as the same passages have them: the cosine of their counts. The closest are joined
 * first, as long as every two words of a group go together and some page has them all. `urls` has each passage's page.
 */
export function groupsOf(words: readonly Word[], urls: readonly string[]): KeywordReport['groups'] {
  const members = words.map(({ keyword, passages }, place) => {
    const counts = new Float64Array(urls.length);
    for (const passage of passages) counts[passage] = (counts[passage] as number) + 1;
    return { keyword, place, passages, counts, pages: new Set(passages.map((passage) => urls[passage])) };
  });
  type Member = (typeof members)[number];
  const products = members.map(({ passages }) =>
    members.map(({ counts }) => passages.reduce((sum, passage) => sum + (counts[passage] as number), 0)),
  );
  const product = (one: Member, other: Member): number => products[one.place]?.[other.place] as number;
  const cosine = (one: Member, other: Member): number =>
    product(one, other) / Math.sqrt(product(one, one) * product(other, other));
  const strengthOf = (group: readonly Member[]): number =>
    Math.min(...group.flatMap((one) => group.map((other) => cosine(one, other))));
  const pagesOf = (group: readonly Member[]): number =>
    group.map(({ pages }) => pages).reduce((shared, pages) => shared.intersection(pages)).size;

  const pairs = members
    .flatMap((one) => members.slice(one.place + 1).map((other) => ({ one, other, closeness: cosine(one, other) })))
    .filter(({ closeness }) => closeness >= MIN_STRENGTH)
    .sort((first, second) => second.closeness - first.closeness);
  const groups = members.map((member) => [member]);
  for (const { one, other } of pairs) {
    const [mine = [], theirs = []] = [groups[one.place], groups[other.place]];
    const joined = [...mine, ...theirs].sort((first, second) => first.place - second.place);
    if (mine === theirs || joined.length > MAX_MEMBERS || strengthOf(joined) < MIN_STRENGTH || pagesOf(joined) === 0)
      continue;
    for (const { place } of joined) groups[place] = joined;
  }
  return [...new Set(groups)]
    .filter(({ length }) => length > 1)
    .slice(0, MAX_GROUPS)
    .map((group) => ({
      keywords: group.map(({ keyword }) => keyword),
      strength: Number(strengthOf(group).toFixed(2)),
      pages: pagesOf(group),
    }));
}
