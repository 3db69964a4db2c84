import * as z from 'zod';
import { ADMIN } from '../../shared/accounts/access.ts';
import { InputError } from '../../shared/errors.ts';
import { DEFAULT_FETCHERS } from '../../shared/ports/cloud-sizes.ts';
import { getCrawl } from '../../shared/projects/crawls.ts';
import { counted, formatCount } from '../../shared/text/strings.ts';
import { Forecast, forecast, Prospect } from '../../shared/usage/forecast.ts';
import { Estimate, priceUsage, SERVICES } from '../../shared/usage/prices.ts';
import { readUsage } from '../../shared/usage/usage.ts';
import { RemoteApi } from '../remote/api.ts';
import { openToRead } from './folder.ts';
import type { PlaceFlags } from './options.ts';
import { formatDollars, formatDuration, formatTable, paint } from './terminal.ts';

export interface EstimateFlags extends PlaceFlags {
  readonly pages?: string;
  readonly speed?: string;
  readonly crawl?: number;
  readonly json?: boolean;
}

const LAPTOP = { lambda: null, maxLanes: DEFAULT_FETCHERS };

export async function estimateCommand(flags: EstimateFlags): Promise<number> {
  const [heading, estimate] = await (flags.crawl === undefined ? beforehand(flags) : metered(flags.crawl, flags));
  console.log(flags.json ? JSON.stringify(estimate, null, 2) : describe(heading, estimate));
  return 0;
}

async function beforehand({ pages, speed, remote }: EstimateFlags): Promise<[string, Forecast]> {
  if (pages === undefined) throw new InputError('Give --pages for a crawl to come, or --crawl for one that has run.');
  const { data: prospect, error } = Prospect.safeParse({ pages: pages.replace(/[,_](?=\d{3})/g, ''), speed });
  if (error) throw new InputError(error.issues.map(({ path, message }) => `--${path.join()} ${message}.`).join('\n'));
  const path = `/estimate?pages=${prospect.pages}&speed=${prospect.speed}`;
  const { estimate } =
    remote === undefined
      ? { estimate: forecast(prospect, LAPTOP) }
      : await new RemoteApi(remote).call('GET', path, z.object({ estimate: Forecast }));
  const pace = `${counted(estimate.speed, 'URL')} a second (${counted(estimate.fetchers, 'fetcher')}, ${formatDuration(estimate.duration_seconds * 1000)})`;
  return [`${counted(prospect.pages, 'page')} at ${pace}`, estimate];
}

async function metered(id: number, flags: PlaceFlags): Promise<[string, Estimate]> {
  const inFolder = async (): Promise<{ estimate: Estimate }> => {
    using store = openToRead(flags);
    return { estimate: priceUsage(await readUsage(store.table, await getCrawl(store.table, ADMIN, id)), LAPTOP) };
  };
  const { estimate } = await (flags.remote === undefined
    ? inFolder()
    : new RemoteApi(flags.remote).call('GET', `/crawls/${id}/estimate`, z.object({ estimate: Estimate })));
  return [`Crawl ${id}, with ${counted(estimate.usage.urls, 'URL')} requested`, estimate];
}

function describe(heading: string, { usage, services_usd, ...estimate }: Estimate): string {
  const both = (reads: number, writes: number): string => `${counted(reads, 'read')}, ${counted(writes, 'write')}`;
  const items: Record<(typeof SERVICES)[number], [string, string]> = {
    lambda: [
      'Lambda',
      `${counted(Math.ceil(usage.gb_seconds), 'GB-second')}, ${counted(usage.function_calls, 'call')}`,
    ],
    step_functions: ['Step Functions', counted(usage.transitions, 'transition')],
    dynamodb: ['DynamoDB', both(usage.table_read_units, usage.table_write_units)],
    s3: ['S3', both(usage.object_reads, usage.object_writes)],
    sqs: ['SQS', counted(usage.queue_requests, 'request')],
    logs: ['Logs', '1 KB a call'],
    network: ['Network', '1 KB out a URL'],
  };
  const rows = SERVICES.map((service) => [items[service][0], formatDollars(services_usd[service]), items[service][1]]);
  const stored = `${formatCount(Math.ceil(usage.stored_bytes / 1e6))} MB`;
  return [
    `${heading}: an estimate of ${paint('bold', formatDollars(estimate.total_usd))} on AWS.`,
    '',
    formatTable(['Service', 'Cost', 'Usage'], rows),
    '',
    `Keeping its ${stored} adds ${formatDollars(estimate.storage_usd_per_month)} a month.`,
    paint('dim', `Prices for ${estimate.cpu} in ${estimate.prices}.`),
  ].join('\n');
}
