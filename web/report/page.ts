import { html, raw } from 'hono/html';
import type { Severity } from '../../shared/audit/rule.ts';
import type { Overview } from '../../shared/report/overview.ts';
import type { Report } from '../../shared/report/report.ts';
import { formatCount } from '../../shared/text/strings.ts';
import { headlineOf, openPages } from '../../shared/verdict/wording.ts';
import { PRODUCT_VERSION } from '../../shared/version.ts';
import { about } from './about.ts';
import { charts, gauge } from './charts.ts';
import { type Markup, percent } from './markup.ts';
import { foldedPart, problemDetail, problemTable, quietRules } from './problems.ts';
import { STYLE } from './style.ts';
import { type Case, casesOf, extentOf, headingOf } from './wording.ts';

/** The file runs no script and loads nothing, so it is the same offline, in a mail client's preview and on paper. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";
const FIRST_STEPS = 3;

export async function renderReport(report: Report): Promise<string> {
  const { overview } = report;
  const { site, date } = headingOf(report);
  const cases = casesOf(report);
  const open = cases.filter(({ folded }) => !folded);
  const page = await html`<!doctype html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta http-equiv="Content-Security-Policy" content="${POLICY}">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <meta name="robots" content="noindex">
  <title>Technical SEO audit of ${site}</title>
  <link rel="icon" href="data:,">
  <style>${raw(STYLE)}</style>
</head>
<body>
  <header class="masthead"><p>Technical SEO audit</p><h1>${site}</h1><p>${date}</p></header>
  <main>
    ${verdict(overview, open)}
    ${overview.partial ? html`<p class="card caution">${overview.partial}</p>` : ''}
    ${figures(overview)}
    ${charts(overview)}
    <section><h2>Problems, worst first</h2>${problemTable(overview)}</section>
    ${open.length > 0 ? html`<section><h2>What to fix, and where</h2>${open.map((one) => problemDetail(one, overview))}</section>` : ''}
    ${foldedPart(cases, overview)}
    ${quietRules(report)}
    <section><h2>About this crawl</h2>${about(report)}</section>
  </main>
  <footer>Made with Gossamer ${PRODUCT_VERSION}</footer>
</body>
</html>
`;
  return page.toString();
}

function verdict(overview: Overview, open: readonly Case[]): Markup {
  const steps = open
    .filter(({ severity, listed }, at) => severity !== 'info' && (at === 0 || listed[0]?.independent !== 0))
    .slice(0, FIRST_STEPS)
    .map(
      (one) =>
        html`<li><a href="#${one.rule}">${one.title}</a> <span class="quiet">${extentOf(one, overview)}</span></li>`,
    );
  return html`<section class="card verdict">
    <figure>${gauge(overview.health_score)}<figcaption>Health score${overview.partial ? ', of a part' : ''}</figcaption></figure>
    <div>
      <h2>${headlineOf(overview)}</h2>
      <p>Errors lose traffic or break a visit. Warnings hold pages back, and notes are refinements.</p>
      ${steps.length > 0 ? html`<ol>${steps}</ol>` : ''}
    </div>
  </section>`;
}

function figures({ totals, fixes, findings }: Overview): Markup {
  const count = (severity: Severity): string => formatCount((fixes ?? findings)[severity]);
  const tiles = [
    ['URLs crawled', formatCount(totals.fetched_urls), ''],
    ['Indexable', percent(openPages(totals), totals.fetched_urls), ''],
    ['Median response', totals.median_load_time === null ? '–' : `${formatCount(totals.median_load_time)} ms`, ''],
    ['Errors to fix', count('error'), 'error'],
    ['Warnings', count('warning'), 'warning'],
    ['Notes', count('info'), 'info'],
  ];
  const items = tiles.map(
    ([name, value, tone]) =>
      html`<div class="card ${value === '0' ? '' : tone}"><dt>${name}</dt><dd>${value}</dd></div>`,
  );
  return html`<dl class="figures">${items}</dl>`;
}
