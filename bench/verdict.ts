/** `verdict [NAME...]` crawls real sites, and prints what each one's owner is told first. */

import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Summary } from '../shared/report/summary.ts';
import { countedFixes, headlineOf, tallyOf } from '../shared/verdict/wording.ts';
import { sayMachine, timeCrawl } from './measure.ts';
import { CACHE, setUp } from './real-sites/cache.ts';
import { urlOf } from './real-sites/site.ts';
import { sitesNamed } from './real-sites/sites.ts';

function sayVerdict(summary: Summary): void {
  const { health_score, urls, fetched_urls, html_pages, findings, problems } = summary;
  console.log(`  ${headlineOf(summary)} Score: ${health_score ?? 'none'}. ${tallyOf(summary)}.`);
  console.log(
    `  ${urls} URLs found, ${fetched_urls} fetched, ${html_pages} HTML pages, ${findings.error + findings.warning + findings.info} findings`,
  );
  for (const [index, { severity, title, rule, fixes, urls }] of problems.filter(({ folded }) => !folded).entries())
    console.log(`  ${index + 1}. ${severity}: ${title} (${rule}, ${countedFixes(fixes ?? 0)}, ${urls} URLs)`);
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
