import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { excerptsOf } from '../../shared/search/excerpts.ts';
import { piecesOf, placedWords, wordsOf } from '../../shared/search/words.ts';

it.each([
  ['Über CAFÉ cafe\u0301 İstanbul', 'uber cafe cafe istanbul'],
  ['Straße Œuvre Łódź ﬁn ＡＢＣ１', 'strasse oeuvre lodz fin abc1'],
  ['ΟΔΌΣ οδός Ёлка', 'οδοσ οδοσ елка'],
  ['soft\u00adware it’s Acme™ a\u00a0b ¶', 'software it s acme a b'],
  ['南极。ｶﾞイドiPhone版', '南 极 ガ イ ド iphone 版'],
  ['น้ำ हिन्दी', 'น ้ ํ า हिन्दी'],
])('folds %s', (text, words) => expect(wordsOf(text).join(' ')).toBe(words));

it('finds the same words when it places them', async () => {
  const text = fc
    .array(fc.constantFrom(...'aZ9 _-é\u0301\u00adßΣ南ｶﾞ。น้ำ한½😀'))
    .map((all) => all.join('').normalize());
  const agrees = (one) => void expect([...placedWords(one)].map(({ word }) => word)).toEqual(wordsOf(one));
  await fc.assert(fc.property(text, agrees), { seed: 1, numRuns: 2000 });
});

it('parts a query without spaces, but leaves no character alone', () => {
  expect(['南极企鹅', '東京都', 'antarctica'].map(piecesOf)).toEqual([['南极', '企鹅'], ['東京都'], ['antarctica']]);
});

it('excerpts the place that has the most of the query', () => {
  const filler = 'and so on '.repeat(10);
  const marks = [
    { words: ['polar'], isOpen: false },
    { words: ['brown', 'be'], isOpen: true },
  ];
  const text = `Polar ${filler}a pólar or Brown Bear, ${filler}`;
  expect(excerptsOf(text, marks, { count: 1, radius: 12 })).toEqual([
    ['so on a ', 'pólar', ' or ', 'Brown Bear', ', and so on'],
  ]);
  expect(excerptsOf(text, marks, { count: 3, radius: 12 }).map((parts) => parts[1])).toEqual(['Polar', 'pólar']);
  expect(excerptsOf(filler, marks, { count: 1, radius: 12 })).toEqual([]);
});
