import { once } from 'node:events';
import { join } from 'node:path';
import { workFolder } from '../crawl/keys.ts';
import { type Crawl, readCrawl, updateCrawl } from '../crawl/record.ts';
import { readWave } from '../crawl/wave.ts';
import { InputError } from '../errors.ts';
import { Database } from '../query/database.ts';
import { clip, formatCount } from '../text/strings.ts';
import { trafficOf } from '../verdict/traffic.ts';
import { merge, mergedFields } from './merge.ts';
import type { Outcome } from './outcome.ts';
import type { Contribution, Gathering, Provider } from './provider.ts';
import { PROVIDERS } from './providers.ts';
import { findVisited, storeVisited } from './visited.ts';

/** They work side by side, which leaves five of a step's fifteen minutes for merging. */
const PROVIDER_MS = 600_000;
const MAX_FIELDS = 500;
const MAX_NOTES = 20;

export function outsideKey(crawlId: number): string {
  return `${workFolder(crawlId)}outside.parquet`;
}

export async function wantedProviders(
  ports: Gathering['ports'],
  crawl: Crawl,
  providers = PROVIDERS,
): Promise<Provider[]> {
  const wishes = await Promise.all(providers.map((provider) => provider.isWanted(ports, crawl)));
  return providers.filter((_, at) => wishes[at]);
}

/**
 * Asks each provider that a crawl wants for its data, and leaves that for the planner, if the crawl is still fetching, and for
 * the analysis. No failure of theirs is the crawl's.
 */
export async function gatherOutside(ports: Gathering['ports'], crawlId: number, providers = PROVIDERS): Promise<void> {
  const crawl = await readCrawl(ports.table, crawlId);
  if (!isDue(crawl)) return;
  const wanted = await wantedProviders(ports, crawl, providers);
  if (wanted.length === 0 && !crawl.config.traffic_field) return;
  // This stands if the step dies each time.
  const unfinished = wanted.map(({ name }) =>
    failure(name, 'Its data could not be gathered in the time and memory that a step has.'),
  );
  const record = (outside: Crawl['outside']): Promise<unknown> =>
    updateCrawl(ports.table, crawlId, { outside }, { stage: [crawl.stage] });
  await record({ outcomes: unfinished, fields: [], joined: false });

  const { homeUrl, scope } = (await readWave(ports.blobs, crawlId, crawl.wave)).frontier;
  await using database = await Database.open(ports.capacity);
  const gathering = { ports, crawl, homeUrl, database, signal: AbortSignal.timeout(PROVIDER_MS) };
  const answers = await Promise.all(wanted.map((provider) => ask(provider, gathering)));
  const contributions: Contribution[] = [];
  const outcomes = answers.map(({ outcome, given }) => {
    if (mergedFields([...contributions, ...given]).length > MAX_FIELDS)
      return failure(
        outcome.provider,
        `It would take the crawl over the limit of ${formatCount(MAX_FIELDS)} outside fields.`,
      );
    contributions.push(...given);
    return outcome;
  });
  const outside = { outcomes, fields: mergedFields(contributions), joined: contributions.length > 0 };
  const { traffic_field } = crawl.config;
  if (traffic_field && !trafficOf({ ...crawl, outside }))
    outcomes.push(failure('traffic_field', `No joined data has a number that is called ${traffic_field}.`));
  let visited: string[] = [];
  if (outside.joined) {
    const path = join(database.folder, 'outside');
    await merge(database, contributions, path);
    if (crawl.stage === 'fetch') visited = await findVisited(database, { ...crawl, outside }, scope, path);
    await ports.blobs.putFile(outsideKey(crawlId), path);
  }
  await record(outside);
  if (crawl.stage === 'fetch') await storeVisited(ports.blobs, crawlId, visited);
}

function isDue({ stage, status, endReason, outside }: Crawl): boolean {
  if (status === 'cancelling' || endReason === 'start_url_failed') return false;
  return stage === 'fetch' || (stage === 'analyse' && !outside?.joined);
}

function failure(provider: string, error: string): Outcome {
  return { provider, error: clip(error, 1000), sources: [], urls: 0, notes: [] };
}

async function ask(
  provider: Provider,
  gathering: Gathering,
): Promise<{ outcome: Outcome; given: readonly Contribution[] }> {
  const { database, signal } = gathering;
  try {
    const timeUp = once(signal, 'abort').then(() => Promise.reject(signal.reason));
    const given = await Promise.race([provider.gather(gathering), timeUp]);
    const urls = ['SELECT NULL::VARCHAR AS url', ...given.map(({ from }) => `SELECT url FROM ${from}`)].join(
      ' UNION ALL ',
    );
    const outcome = {
      provider: provider.name,
      error: null,
      dates: given[0]?.dates,
      sources: [...new Set(given.map(({ source }) => source))],
      urls: await database.number(`SELECT count(DISTINCT url) FROM (${urls})`),
      notes: given.flatMap(({ note }) => (note ? clip(note, 500) : [])).slice(0, MAX_NOTES),
    };
    return { outcome, given };
  } catch (error) {
    // Only these are known to hold no secret.
    const cause =
      error instanceof InputError
        ? error.message
        : `It failed with an unexpected ${error instanceof Error ? error.name : 'error'}.`;
    return { outcome: failure(provider.name, signal.aborted ? 'It took over ten minutes.' : cause), given: [] };
  }
}
