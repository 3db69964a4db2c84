/** Meters crawls at three speeds in the rehearsal, side by side, and scales each to a million pages. */
import { forecast } from '../shared/usage/forecast.ts';
import { type Estimate, priceUsage } from '../shared/usage/prices.ts';
import { Usage } from '../shared/usage/usage.ts';
import { Api } from './api.ts';
import { judge, sayMachine } from './measure.ts';
import { type Call, watchCalls } from './rehearsal/calls.ts';
import { watchRequests } from './rehearsal/requests.ts';
import { deploy } from './rehearsal/world.ts';
import { serveSite } from './sites/serve.ts';

/** Time for two full waves, besides the small ones at the top of the site. */
const SECONDS = 480;
const DEFAULTS = { lambda: null, maxLanes: 4 };

/** Lambda's and Step Functions' share, from the calls as their caller saw them. */
function usageOf(all: readonly Call[]): Partial<Usage> {
  const calls = all.filter(({ name }) => name !== 'Other');
  const sum = (figure: (call: Call) => number): number => calls.reduce((total, call) => total + figure(call), 0);
  const secondsOf = (role: string): number => sum(({ seconds, lambda }) => (lambda.id.includes(role) ? seconds : 0));
  return {
    function_calls: calls.length,
    gb_seconds: sum(({ seconds, lambda }) => (seconds * lambda.MemorySize) / 1024),
    fetcher_seconds: secondsOf('Fetcher'),
    planner_seconds: secondsOf('Planner'),
    analyst_seconds: secondsOf('Analyst'),
    transitions: 2 + sum(({ name }) => ({ Fetch: 0, Plan: 2 })[name] ?? 1),
  };
}

async function rehearse(speed: number): Promise<void> {
  const pages = speed * SECONDS;
  using site = await serveSite({ name: 'shop', size: pages, delayMs: 200 });
  await using world = await deploy({ allowAddresses: 'loopback' });
  const api = new Api(world.url, world.adminToken());
  const [calls, traffic] = [watchCalls(world), watchRequests(world, /Fetcher|Planner|Analyst/)];
  const crawlId = await api.crawl(site.url, speed);
  const seen = priceUsage({ ...traffic, ...usageOf(calls), urls: (await site.arrivals()).length }, DEFAULTS);
  const { estimate: own } = await api.call<{ estimate: Estimate }>(`/crawls/${crawlId}/estimate`);
  const foreseen = forecast({ pages, speed }, DEFAULTS);
  const perMillion = (seen.total_usd * 1e6) / pages;
  const isClose = ({ total_usd }: Estimate): boolean => Math.abs(total_usd / seen.total_usd - 1) < 0.1;
  const predicted = forecast({ pages: 1e6, speed }, DEFAULTS).total_usd.toFixed(2);
  judge(
    `at ${speed} a second: $${perMillion.toFixed(2)} a million, and "gossamer estimate" says $${predicted}`,
    speed !== 100 || perMillion <= 2,
  );
  judge(
    `${pages} pages cost $${seen.total_usd}; their own meter says $${own.total_usd}, the forecast $${foreseen.total_usd}`,
    isClose(own) && isClose(foreseen),
  );
  const lineOf = (name: keyof Usage): [string, object] => [
    name,
    { seen: Math.round(seen.usage[name]), own: own.usage[name], forecast: foreseen.usage[name] },
  ];
  console.table(Object.fromEntries(Usage.keyof().options.map(lineOf)));
  console.log(`        ${JSON.stringify(seen.services_usd)}`);
}

sayMachine();
await Promise.all([100, 10, 1].map(rehearse));
