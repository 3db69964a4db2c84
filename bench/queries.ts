/** Queries, through `gossamer serve`, the crawl that `bench/scale.ts FOLDER` has left in that folder. */
import { sayMachine } from './measure.ts';
import { judgeQuestions, timeQuestion } from './questions.ts';
import { serveFolder } from './server.ts';

const [cwd] = process.argv.slice(2);
if (cwd === undefined) throw new Error('Name the folder that was given to bench/scale.ts.');

sayMachine();
using server = await serveFolder(cwd);
const { api } = server;
const { summary } = await api.call<{ summary: { home_url: string } }>('/crawls/1/summary');
console.log(`        the first query takes ${await timeQuestion(api, '1', ['pages', {}])} ms`);
await judgeQuestions(api, '1', summary.home_url);
