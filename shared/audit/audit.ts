import type { Crawl } from '../crawl/record.ts';
import { countTasks, readWave } from '../crawl/wave.ts';
import { type Ports, sizedFor } from '../ports/ports.ts';
import { Database } from '../query/database.ts';
import { Results } from '../query/results.ts';
import { literal } from '../query/sql.ts';
import { HARM_FIELDS } from '../verdict/harms.ts';
import { trafficOf } from '../verdict/traffic.ts';
import { findKeptOut, KEPT_OUT_FIELDS, restrained, weighFindings } from './restraint.ts';
import { type Rule, SEVERITIES } from './rule.ts';
import { rulesFor } from './rule-book.ts';
import { openSubjects } from './subjects.ts';

/** Runs every rule on the crawl's tables, and stores the findings as `issues`, worst first. */
export async function audit(ports: Ports, crawl: Crawl): Promise<void> {
  const { frontier } = await readWave(ports.blobs, crawl.id, crawl.wave);
  const rules = rulesFor(crawl.config, { ...crawl, ...frontier });
  const queries = rules.map((rule) => restrained(rule, crawl.config));
  await using database = await Database.open(sizedFor(ports.capacity, countTasks(frontier)));
  const results = new Results(database, ports.blobs, crawl);
  const readers = [...queries.map(({ findings }) => findings), KEPT_OUT_FIELDS, HARM_FIELDS, LINK_FIELDS].join();
  await openSubjects({ database, results, blobs: ports.blobs }, crawl, frontier, readers);
  await findKeptOut(database, rules);
  await database.run(`
    CREATE TABLE findings (place INTEGER, url VARCHAR, details VARCHAR, target VARCHAR, folded BOOLEAN, is_raised BOOLEAN)`);
  const pending = queries.entries();
  const judge = async (): Promise<void> => {
    for (const [place, { findings, parameters }] of pending)
      await database.rows(`INSERT INTO findings SELECT ${place}, *, false FROM (${findings})`, parameters);
  };
  await Promise.all(Array.from({ length: ports.capacity.analysisThreads }, judge));
  const found = await weighFindings(database, rules);
  await describeLinks(database, rules, found);
  await results.store('issues', issuesQuery(rules, trafficOf(crawl) !== undefined));
}

const LINK_FIELDS = 'origin target type anchor placement follow fragment';

/** Makes `described`: the anchor and placement for each finding about a link. Of several such links, one with text is taken. */
async function describeLinks(database: Database, rules: readonly Rule[], found: ReadonlySet<string>): Promise<void> {
  const about = rules.flatMap(({ id, link }, place) => (link !== undefined && found.has(id) ? { place, link } : []));
  await database.run(`
    CREATE TABLE described AS
    SELECT place, url, findings.target, unnest(arg_min({anchor: nullif(anchor, ''), placement: placement},
      (nullif(anchor, '') IS NULL, placement, anchor)))
    FROM links JOIN (FROM findings WHERE place IN (${[-1, ...about.map(({ place }) => place)]})) findings
      ON origin = url AND links.target = split_part(findings.target, '#', 1)
    WHERE type = 'href' AND (${[...about.map(({ place, link }) => `place = ${place} AND ${link}`), 'false'].join(' OR ')})
    GROUP BY place, url, findings.target`);
}

/** Within a severity, what does most harm comes first, and then what has most traffic. */
function issuesQuery(rules: readonly Rule[], hasTraffic: boolean): string {
  const ofRule = (values: readonly (string | number)[], type: string): string => `([${values}]::${type}[])[place + 1]`;
  const level = ofRule(
    rules.map(({ severity }) => SEVERITIES.indexOf(severity)),
    'TINYINT',
  );
  const label = (name: 'id' | 'category'): string =>
    ofRule(
      rules.map((rule) => literal(rule[name])),
      'VARCHAR',
    );
  return `
    SELECT url, ${label('id')} AS rule, [${SEVERITIES.map(literal)}][level + 1] AS severity, ${label('category')} AS category,
      details, target, traffic, anchor, placement, folded
    FROM (
      SELECT *, CASE WHEN folded THEN ${SEVERITIES.indexOf('info')} WHEN is_raised THEN 0 ELSE ${level} END AS level
        ${hasTraffic ? '' : ', NULL::DOUBLE AS traffic'}
      FROM findings LEFT JOIN described USING (place, url, target) ${hasTraffic ? 'LEFT JOIN (SELECT url, traffic FROM intent) USING (url)' : ''}
      ORDER BY level, folded, is_raised DESC, ${hasTraffic ? 'max(traffic) OVER (PARTITION BY place) DESC, place, traffic DESC' : 'place'}, url, target)`;
}
