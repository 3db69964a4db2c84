import { depthsFrom, FLAG_BITS } from '../analysis/graph.ts';
import { isLive } from '../projects/archive.ts';
import type { Database } from '../query/database.ts';
import { modeOf, type Side, type Sides } from './sides.ts';

/** Past this, a crawl has seen too little of the other's pages for the walk to be worth its memory. */
export const MAX_WALKED_PAGES = 250_000;

/**
 * Makes the table `unreached`: the `place` of each page in `joined` that one `side` has no row for, and might have come to had it
 * gone on. The others that it has no row for were not there.
 */
export async function markUnreached(database: Database, { previous, current }: Sides): Promise<void> {
  await database.run('CREATE TABLE unreached (place INTEGER, side VARCHAR)');
  await markSide(database, previous, current);
  await markSide(database, current, previous);
  for (const [side, other] of [
    [previous, current],
    [current, previous],
  ] as const)
    await markVisited(database, side, other);
}

/** Traffic alone brought the other crawl to some pages. One that went by other data, or none, could not have come to them. */
async function markVisited(database: Database, { name, overview }: Side, other: Side): Promise<void> {
  if ([null, overview.traffic_field].includes(other.overview.traffic_field)) return;
  await database.run(`
    INSERT INTO unreached SELECT place, '${name}' FROM joined
    WHERE ${name}_row IS NULL AND ${other.name}_depth IS NULL AND ${other.name}_sitemaps_num_file_origin = 0
      AND place NOT IN (SELECT place FROM unreached)`);
}

async function markSide(database: Database, side: Side, other: Side): Promise<void> {
  const count = (where: string): Promise<number> => database.number(`SELECT count(*) FROM joined WHERE ${where}`);
  const isAbsent = `${side.name}_row IS NULL`;
  const isLeftOut = `${side.name}_fetch_status <> 'success' AND passed_over_by = '${side.name}' AND ${other.name}_status_code IS NOT NULL`;
  const isAlike = modeOf(side.crawl) === modeOf(other.crawl);
  const absent = await count(isAbsent);
  if (absent === 0 || (isAlike && side.crawl.endReason === 'ok' && (await count(isLeftOut)) === 0)) return;
  const canWalk =
    isAlike && modeOf(side.crawl) === 'links' && absent <= MAX_WALKED_PAGES && isLive(other.crawl, 'links');
  if (canWalk) await walk(database, side, other, { isAbsent, isLeftOut });
  const isInDoubt = canWalk ? `place IN (SELECT place FROM ${side.name}_walk)` : 'true';
  await database.run(
    `INSERT INTO unreached SELECT place, '${side.name}' FROM joined WHERE ${isAbsent} AND ${isInDoubt}`,
  );
}

/** Follows the other crawl's links on from where this one stopped, and from the pages that need no link to be found. */
async function walk(
  database: Database,
  side: Side,
  other: Side,
  { isAbsent, isLeftOut }: Record<'isAbsent' | 'isLeftOut', string>,
): Promise<void> {
  const hasReadSitemaps = side.crawl.endReason === 'ok' || side.crawl.endReason === 'max_depth_reached';
  const needsNoLink = `if(${other.name}_sitemaps_num_file_origin > 0, ${!hasReadSitemaps}, ${other.name}_depth IS NULL) OR ${other.name}_depth = 1`;
  const pagesWhere = (where: string): string => `(SELECT place, ${other.name}_url AS url FROM joined WHERE ${where})`;
  await database.run(`
    CREATE OR REPLACE TABLE ways AS SELECT origin.place AS origin, target.place AS target FROM ${await other.table('links')} links
    JOIN ${pagesWhere(isAbsent)} target ON target.url = links.target
    JOIN ${pagesWhere(`${isAbsent} OR ${isLeftOut}`)} origin ON origin.url = links.origin`);
  const size = (await database.number('SELECT max(place) FROM joined')) + 1;
  const starts = new Int32Array(size + 1);
  await database.eachPair('SELECT origin, count(*)::INTEGER FROM ways GROUP BY origin', (origin, count) => {
    starts[origin + 1] = count;
  });
  for (let node = 0; node < size; node++) (starts[node + 1] as number) += starts[node] as number;
  const edges = new Int32Array(starts[size] as number);
  const filled = starts.slice();
  await database.eachPair('FROM ways', (origin, target) => {
    edges[(filled[origin] as number)++] = target << FLAG_BITS;
  });
  const roots: number[] = [];
  await database.eachPair(
    `SELECT place, 0 FROM joined WHERE ${isLeftOut} OR (${isAbsent} AND (${needsNoLink}))`,
    (place) => void roots.push(place),
  );
  const depths = depthsFrom({ size, starts, edges }, roots);
  const place = Int32Array.from(depths.keys()).filter((node) => depths[node] !== -1);
  await database.createFromColumns(`${side.name}_walk`, { place });
  await database.run('DROP TABLE ways');
}
