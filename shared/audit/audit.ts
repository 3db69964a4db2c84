import type { CrawlConfig } from '../crawl/config.ts';
import type { Crawl } from '../crawl/record.ts';
import { countTasks, readWave } from '../crawl/wave.ts';
import { type Ports, sizedFor } from '../ports/ports.ts';
import { Database } from '../query/database.ts';
import { Results } from '../query/results.ts';
import { literal } from '../query/sql.ts';
import { wildcardPattern } from '../url/wildcard.ts';
import { type Rule, SEVERITIES } from './rule.ts';
import { rulesFor } from './rule-book.ts';
import { openSubjects } from './subjects.ts';

/** Runs every rule on the crawl's tables, and stores the findings as `issues`, worst first. */
export async function audit(ports: Ports, crawl: Crawl): Promise<void> {
  const { frontier } = await readWave(ports.blobs, crawl.id, crawl.wave);
  const rules = rulesFor(crawl.config, { ...crawl, ...frontier });
  const ranked = SEVERITIES.flatMap((severity) => rules.filter((rule) => rule.severity === severity));
  await using database = await Database.open(sizedFor(ports.capacity, countTasks(frontier)));
  const results = new Results(database, ports.blobs, crawl);
  await openSubjects(
    { database, results, blobs: ports.blobs },
    crawl,
    frontier,
    rules.map(({ findings }) => findings).join(),
  );
  await database.run('CREATE TABLE findings (place INTEGER, url VARCHAR, details VARCHAR, target VARCHAR)');
  const pending = ranked.entries();
  const judge = async (): Promise<void> => {
    for (const [place, rule] of pending) {
      const { findings, parameters } = withoutExcluded(rule, crawl.config);
      await database.rows(`INSERT INTO findings SELECT ${place}, url, details, target FROM (${findings})`, parameters);
    }
  };
  await Promise.all(Array.from({ length: ports.capacity.analysisThreads }, judge));
  const labelled = (name: 'id' | 'severity' | 'category'): string =>
    `[${ranked.map((rule) => literal(rule[name]))}]::VARCHAR[]`;
  await results.store(
    'issues',
    `SELECT url, (${labelled('id')})[place + 1] AS rule, (${labelled('severity')})[place + 1] AS severity,
      (${labelled('category')})[place + 1] AS category, details, target
    FROM (FROM findings ORDER BY place, url, target)`,
  );
}

function withoutExcluded(rule: Rule, config: CrawlConfig): Pick<Rule, 'findings' | 'parameters'> {
  const wildcards = [...config.audit_exclude, ...(config.rules[rule.id]?.exclude ?? [])];
  if (wildcards.length === 0) return rule;
  const parameters = [...(rule.parameters ?? []), wildcardPattern(wildcards)];
  return { findings: `FROM (${rule.findings}) WHERE NOT regexp_matches(url, $${parameters.length})`, parameters };
}
