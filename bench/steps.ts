/** Crawls a million pages in the rehearsal, where each function runs from its bundle, and then queries them. */
import type { Estimate } from '../shared/usage/prices.ts';
import { Api } from './api.ts';
import { judge, sayMachine } from './measure.ts';
import { judgeQuestions, timeQuestion } from './questions.ts';
import { type Call, watchCalls } from './rehearsal/calls.ts';
import { watchRequests } from './rehearsal/requests.ts';
import { deploy } from './rehearsal/world.ts';
import { serveSite } from './sites/serve.ts';

const MB_PER_CPU = 1769;
const FREE_DISK_MB = 512;

function judgeStep(name: string, calls: readonly Call[]): void {
  const most = (figure: 'seconds' | 'cpuSeconds' | 'peakMb' | 'diskMb'): number =>
    Math.max(...calls.map((call) => call[figure]));
  const { MemorySize, Timeout, EphemeralStorage } = (calls[0] as Call).lambda;
  const diskMb = EphemeralStorage?.Size ?? FREE_DISK_MB;
  // A function's share of the processor goes with its memory.
  const seconds = Math.max(most('seconds'), most('cpuSeconds') / (MemorySize / MB_PER_CPU));
  const of = (used: number, limit: number): string => `${Math.ceil(used)} of ${limit}`;
  judge(
    `${name}, the worst of ${calls.length}: ${of(most('peakMb'), MemorySize)} MB, ${of(most('diskMb'), diskMb)} MB of disk, ${of(seconds, Timeout)} s`,
    most('peakMb') < MemorySize && most('diskMb') < diskMb && seconds < Timeout,
  );
}

sayMachine();
using site = await serveSite({ name: 'shop', size: Number(process.argv[2] ?? 1_000_000) });
await using world = await deploy({ allowAddresses: 'loopback', maxFetchers: 2 });
const api = new Api(world.url, world.adminToken());
const calls = watchCalls(world);
const analyst = watchRequests(world, /Analyst/);
const crawlId = await api.crawl(site.url, 'max');
for (const [name, some] of Map.groupBy(calls, (call) => call.name)) if (name !== 'Other') judgeStep(name, some);
const { usage } = (await api.call<{ estimate: Estimate }>(`/crawls/${crawlId}/estimate`)).estimate;
console.log(`        the analyst moved ${Math.round(analyst.bytesMoved / 1e6)} MB; usage: ${JSON.stringify(usage)}`);

for (const table of ['pages', 'issues', 'links']) {
  world.lambda.kill('Api');
  const copied = watchRequests(world, /Api/);
  const ms = await timeQuestion(api, crawlId, [table, {}]);
  console.log(
    `        a cold function answers on ${table} in ${ms} ms, and copies ${Math.round(copied.bytesMoved / 1e6)} MB`,
  );
}
calls.length = 0;
await judgeQuestions(api, crawlId, site.url);
judgeStep('The API', calls);
judge(`broken limits: ${world.aws.violations.join('; ') || 'none'}`, world.aws.violations.length === 0);
