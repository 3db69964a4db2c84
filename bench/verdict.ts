/** `verdict [NAME...]` crawls real sites, and prints what each one's owner is told first. */
import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Summary } from '../shared/report/summary.ts';
import { sayMachine, timeCrawl } from './measure.ts';
import { CACHE, setUp } from './real-sites/cache.ts';
import { urlOf } from './real-sites/site.ts';
import { sitesNamed } from './real-sites/sites.ts';

const LEADING_PROBLEMS = 5;

function sayVerdict(summary: Summary): void {
  const { health_score, urls, fetched_urls, html_pages, indexable_pages, findings, problems } = summary;
  const counts = Object.entries(findings).map(([severity, count]) => `${severity} ${count}`);
  console.log(`  Score: ${health_score ?? 'none'}`);
  console.log(`  URLs: ${urls} found, ${fetched_urls} fetched, ${html_pages} HTML pages, ${indexable_pages} indexable`);
  console.log(`  Findings: ${counts.join(', ')}, in ${problems.length} problems`);
  for (const [index, problem] of problems.slice(0, LEADING_PROBLEMS).entries()) {
    console.log(`  ${index + 1}. ${problem.severity}: ${problem.title} (${problem.rule}, ${problem.urls} URLs)`);
  }
}

sayMachine();
for (const site of sitesNamed(process.argv.slice(2))) {
  await using _servers = await site.serve(await setUp(site));
  const folder = join(CACHE, 'crawls', site.name);
  await rm(folder, { recursive: true, force: true });
  await mkdir(folder, { recursive: true });
  const { seconds, summary } = await timeCrawl(urlOf(site), folder, [...site.crawlFlags]);
  console.log(`\n${site.name}, ${urlOf(site)}: ${seconds} s, ended as ${summary.end_reason}`);
  sayVerdict(summary);
  console.log(`  Kept: --out ${join(folder, 'out')} --data ${join(folder, '.gossamer')}`);
}
