/** Holds the parser and the index together against an evaluator that just reads each page's words. */
import { join } from 'node:path';
import * as fc from 'fast-check';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { Refusal } from '../../shared/errors.ts';
import { Evaluation } from '../../shared/search/evaluate.ts';
import { SearchIndex } from '../../shared/search/index/reader.ts';
import { IndexWriter } from '../../shared/search/index/writer.ts';
import { favouringPhrase, matchingRows } from '../../shared/search/ranking.ts';
import { showingFaults } from '../../shared/search/syntax/faults.ts';
import { parseQuery } from '../../shared/search/syntax/parser.ts';
import { SYNTAXES } from '../../shared/search/syntax/syntaxes.ts';
import { temporaryFolder } from '../support/basics.ts';

const WORDS = ['ice', 'rice', 'nice', 'icy', 'cie', 'near', 'and', 'polar', 'solar', 'plar', 'bear', 'bears'];
const word = fc.constantFrom(...WORDS);
const PAGES = await fc.sample(
  fc.record({
    title: fc.array(word, { maxLength: 2 }),
    content: fc.array(word, { maxLength: 7 }),
    size: fc.integer({ min: 0, max: 9 }),
  }),
  { seed: 1, numRuns: 150 },
);

const folder = temporaryFolder();
let index;
beforeAll(async () => {
  const path = join(folder.path, 'index.sqlite');
  using writer = new IndexWriter(path);
  for (const { title, content, size } of PAGES)
    writer.add({
      attributes: { size },
      details: {},
      text: '',
      texts: { title: [title.join(' ')], content: [content.join(', ')] },
    });
  await writer.finish();
  index = new SearchIndex(path);
});
afterAll(() => [index, folder].map((one) => one[Symbol.dispose]()));

function find(text, syntax) {
  const evaluation = new Evaluation(index, () => (row) => PAGES[row].size);
  const query = () => favouringPhrase(parseQuery(text, SYNTAXES[syntax]));
  return [...showingFaults(text, () => matchingRows(evaluation.scores(query())))];
}

function distance(one, other) {
  if (one === '' || other === '') return one.length + other.length;
  if (one[0] === other[0]) return distance(one.slice(1), other.slice(1));
  const ways = [[1, 0], [0, 1], [1, 1], ...(one[0] === other[1] && one[1] === other[0] ? [[2, 2]] : [])];
  return 1 + Math.min(...ways.map(([a, b]) => distance(one.slice(a), other.slice(b))));
}

/** Each term is how it is written, and what it asks of a run of words. */
const term = fc.oneof(
  fc
    .tuple(word, fc.boolean())
    .map(([one, shouts]) => [shouts && one !== 'and' ? one.toUpperCase() : one, (words) => words.includes(one)]),
  fc
    .tuple(word, word)
    .map((two) => [`"${two.join(' ')}"`, (words) => ` ${words.join(' ')} `.includes(` ${two.join(' ')} `)]),
  fc
    .constantFrom('ic*', '*ice', '*ola*', '?ice', 'b?ar*', 'p*r', 'x*')
    .map((pattern) => [
      pattern,
      (words) => words.some((one) => new RegExp(`^${pattern.replaceAll('?', '.').replaceAll('*', '.*')}$`).test(one)),
    ]),
  fc
    .tuple(fc.constantFrom(...WORDS, 'ploar', 'eic'), fc.integer({ min: 0, max: 2 }))
    .map(([one, edits]) => [`${one}~${edits}`, (words) => words.some((other) => distance(one, other) <= edits)]),
  fc
    .tuple(fc.uniqueArray(word, { minLength: 2, maxLength: 2 }), fc.integer({ min: 1, max: 3 }))
    .map(([[a, b], slop]) => [
      `"${a} ${b}"~${slop}`,
      (words) =>
        words.some((one, at) => one === a && words.slice(Math.max(0, at - slop - 1), at + slop + 2).includes(b)),
    ]),
);

const inText = term.map(([text, test]) => ({ text, test: (page) => test(page.title) || test(page.content) }));
const inTitle = term.map(([text, test]) => ({
  text: `title:${text}`,
  isFilter: true,
  test: (page) => test(page.title),
}));
const inRange = fc.tuple(fc.nat(9), fc.nat(9), fc.boolean()).map(([from, to, isClosed]) => ({
  text: `COUNT:[${from} TO ${to}${isClosed ? ']' : '}'}`,
  isFilter: true,
  test: ({ size }) => size >= from && (isClosed ? size <= to : size < to),
}));

/** Brackets are written round each part that has parts, so that no precedence is assumed here. */
function queries(syntax) {
  const bracketed = (one) => ({ text: `(${one.text})`, test: one.test });
  return fc.letrec((tie) => {
    const parts = fc.array(tie('part'), { minLength: 2, maxLength: 3 });
    const joined = (signs, method) =>
      fc.tuple(parts, fc.constantFrom(...signs)).map(([all, sign]) => ({
        text: all.map(({ text }) => text).join(` ${sign} `),
        test: (page) => all[method](({ test }) => test(page)),
      }));
    const list = fc
      .array(fc.tuple(fc.constantFrom('', '', '', '+', '-', '!', 'NOT '), tie('part')), { minLength: 1, maxLength: 4 })
      .map((all) => ({
        text: all.map(([sign, { text }]) => sign + text).join(' '),
        test(page) {
          const optional = all.filter(([sign, { isFilter }]) => sign === '' && !isFilter);
          const needed = { any: 1, most: 2, resources: 4 }[syntax];
          const isWaived = syntax !== 'resources' && all.some(([sign]) => sign === '+');
          return (
            all.every((one) => optional.includes(one) || one[1].test(page) === (one[0] === '' || one[0] === '+')) &&
            (isWaived || optional.filter(([, { test }]) => test(page)).length >= Math.min(needed, optional.length))
          );
        },
      }));
    const boosted = fc
      .tuple(inText, fc.constantFrom('2', '0.5', '0'))
      .map(([one, by]) => ({ ...one, text: `${one.text}^${by}` }));
    const whole = fc.oneof(list, joined(['AND', '&&'], 'every'), joined(['OR', '||'], 'some'));
    return {
      whole,
      part: fc.oneof({ maxDepth: 1 }, fc.oneof(inText, inText, inTitle, inRange, boosted), whole.map(bracketed)),
    };
  }).whole;
}

it.each(Object.keys(SYNTAXES))('finds what a plain reading finds, in the syntax %s', async (syntax) => {
  let telling = 0;
  const agrees = ({ text, test }) => {
    fc.pre((text.match(/[*?~]/g) ?? []).length <= 10);
    const expected = PAGES.flatMap((page, row) => (test(page) ? row : []));
    expect(
      find(text.replaceAll('COUNT', syntax === 'resources' ? 'size' : 'indexed_inlinks_count'), syntax),
      text,
    ).toEqual(expected);
    if (expected.length > 0 && expected.length < PAGES.length) telling++;
  };
  await fc.assert(fc.property(queries(syntax), agrees), { seed: 2, numRuns: 300 });
  expect(telling).toBeGreaterThan(150);
});

it.each([
  ['ice OR polar AND bear', 'ice OR (polar AND bear)', 'most'],
  ['NOT ice AND bear', '(-ice) AND bear', 'most'],
  ['ice bear OR polar NOT rice', '(ice AND bear) OR (polar AND -rice)', 'resources'],
  ['title:(ice OR bear)', 'title:ice OR title:bear', 'most'],
  ['size: (1 2)', 'size: >=1 size: <3', 'resources'],
  ['Note: is it ÍCE - or “polar bear”?', 'ice "polar bear"', 'any'],
  ['bear() polar-bear', 'bear "polar bear"', 'most'],
  ['NEAR(ice bear)', 'near AND ice AND bear', 'resources'],
])('reads %s as %s', (text, plain, syntax) => {
  expect(find(text, syntax)).toEqual(find(plain, syntax));
  expect(find(text, syntax).length).toBeGreaterThan(0);
});

it.each([
  ['ice "polar', 'position 5, "ice ▶\\"polar": this quote is not closed'],
  ['(ice', 'position 1, "▶(ice": this bracket is not closed'],
  ['ice)', 'position 4, "ice▶)": this bracket was not opened'],
  ['ice AND', 'position 8, "ice AND▶": a word is missing here'],
  ['OR ice', 'position 1'],
  ['title:', 'a value is missing here'],
  ['ice^x', 'position 4'],
  ['ice~3', 'up to 2'],
  ['colour:red', 'there is no such field'],
  ['is_home:maybe', 'takes true, false'],
  ['published_date:[2026-02-30 TO *]', 'takes a date'],
  ['published_date:[2026 TO', 'a range is written as'],
  ['a '.repeat(65), '64 terms'],
  ['a* '.repeat(11), '10 wildcards'],
  [`${'('.repeat(400)}a${')'.repeat(400)}`, 'nest 20 deep'],
  ['NOT '.repeat(200), 'nest 20 deep'],
  ['a'.repeat(1001), '1,000 characters'],
])('refuses query %#, and shows where', (text, message) => expect(() => find(text, 'most')).toThrow(message));

it('finds or refuses whatever is typed, and never fails', async () => {
  const piece = fc.constantFrom(
    ...'ice AND OR NOT NEAR TO title: url: size: " “ ( ) [ ] { } * ? ~ ^ 2 + - ! && || : \\ \' , ¶ 冰 \ud83d \0 \u0301'.split(
      ' ',
    ),
    ' ',
    ' ',
  );
  const isHandled = (pieces, syntax) => {
    try {
      return Array.isArray(find(pieces.join(''), syntax));
    } catch (error) {
      if (error instanceof Refusal) return /position \d+/.test(error.message);
      throw error;
    }
  };
  await fc.assert(
    fc.property(fc.array(piece, { maxLength: 9 }), fc.constantFrom(...Object.keys(SYNTAXES)), isHandled),
    {
      seed: 3,
      numRuns: 5000,
    },
  );
});
