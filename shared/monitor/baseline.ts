import { modeOf } from '../compare/sides.ts';
import { CRAWLS, type Crawl } from '../crawl/record.ts';
import type { Table } from '../ports/table.ts';
import { isLive } from '../projects/archive.ts';

function viewOf(crawl: Crawl): string {
  const { start_url, agent_kind, js_rendering } = crawl.config;
  return [start_url, agent_kind, js_rendering, modeOf(crawl)].join(' ');
}

/** Whatever broke beyond a shorter crawl's reach would never be told of. */
function wentAsFar({ endReason, config }: Crawl, { max_url, max_depth }: Crawl['config']): boolean {
  const isAtLimit = endReason === 'max_url_reached' || endReason === 'max_depth_reached';
  return endReason === 'ok' || (isAtLimit && config.max_url >= max_url && config.max_depth >= max_depth);
}

/** The latest earlier crawl of the project that saw the site in the same way. One that went as far is preferred, and then one of the same configuration. */
export async function findBaseline(
  table: Table,
  crawl: Crawl,
  unusable: readonly number[] = [],
): Promise<Crawl | undefined> {
  const earlier = (await CRAWLS.list(table)).filter(
    (other) =>
      other.projectId === crawl.projectId &&
      other.id < crawl.id &&
      !unusable.includes(other.id) &&
      other.status === 'done' &&
      other.deletedAt === null &&
      isLive(other, 'pages') &&
      viewOf(other) === viewOf(crawl),
  );
  const thorough = earlier.filter((other) => wentAsFar(other, crawl.config));
  const best = thorough.length > 0 ? thorough : earlier;
  return best.findLast(({ configId }) => configId === crawl.configId) ?? best.at(-1);
}
