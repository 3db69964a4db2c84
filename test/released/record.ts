/** Writes a release's store, its answers and its surface: `npm run record-release -- NAME CHECKOUT`. */
import { deepStrictEqual } from 'node:assert';
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { temporaryFolder } from '../support/basics.ts';
import { buildAt } from './build.ts';
import { furnish } from './furnish.ts';
import { ask, questionsFor } from './questions.ts';
import { filesOf, packStore, unpackStore } from './releases.ts';
import { listSurface, tablesOf } from './surface/listing.ts';

const [name, checkout = '.'] = process.argv.slice(2);
if (!/^\w[\w.-]*$/.test(name ?? ''))
  throw new Error('Give a name for the release, and the path of its built checkout.');
const files = filesOf(name);
if (existsSync(files.folder)) throw new Error(`${name} is recorded already, and a release does not change.`);
const build = buildAt(resolve(checkout));

async function writeStore() {
  using data = temporaryFolder();
  const server = await build.serve(data.path);
  const facts = await furnish(server.api).finally(() => server[Symbol.asyncDispose]());
  await packStore(data.path, name);
  return facts;
}

/** The answers come from a copy of the packed store, as they will in the tests. */
async function onCopy({ tokens }, use) {
  using data = await unpackStore(name);
  await using server = await build.serve(data.path);
  return await use({ build, api: server.api.as(tokens.owner), data: data.path, tokens });
}

async function answersOf(place, { ids }) {
  const answers = [];
  for (const question of await questionsFor(place.api, ids, tablesOf(build)))
    answers.push({ question, answer: await ask(place, question) });
  return answers;
}

mkdirSync(files.folder, { recursive: true });
try {
  const facts = await writeStore();
  const answers = await onCopy(facts, (place) => answersOf(place, facts));
  const surface = await onCopy(facts, async (place) => {
    // An answer that the release itself does not repeat would fail every later test.
    deepStrictEqual(await answersOf(place, facts), answers);
    return listSurface(build, place.api, facts.ids);
  });
  // Each answer has a line of its own, which keeps the file small and lets it be searched.
  const lines = answers.map((one) => JSON.stringify(one)).join(',\n');
  writeFileSync(files.record, `{"facts": ${JSON.stringify(facts)},\n"answers": [\n${lines}\n]}\n`);
  writeFileSync(files.surface, `${surface.join('\n')}\n`);
  console.log(`Recorded ${answers.length} answers and ${surface.length} names in ${files.folder}.`);
} catch (error) {
  rmSync(files.folder, { recursive: true });
  throw error;
}
