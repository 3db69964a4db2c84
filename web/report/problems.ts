import { html } from 'hono/html';
import { CATEGORIES, type Severity } from '../../shared/audit/rule.ts';
import type { Fix } from '../../shared/report/fixes.ts';
import type { Overview } from '../../shared/report/overview.ts';
import type { Report } from '../../shared/report/report.ts';
import { counted, formatCount } from '../../shared/text/strings.ts';
import { countedTraffic, FOLDED } from '../../shared/verdict/wording.ts';
import { link, type Markup } from './markup.ts';
import { type Case, extentOf, linkOf, scopeOf, withoutOrigin } from './wording.ts';

const SHOWN_AT_FIRST = 5;
const FOLDED_REST = 'These are plainly meant, or follow from another problem.';
const SEVERITY_NAMES: Record<Severity, string> = { error: 'Error', warning: 'Warning', info: 'Note' };

function badge(severity: Severity): Markup {
  return html`<span class="badge ${severity}">${SEVERITY_NAMES[severity]}</span>`;
}

export function problemTable({ problems, totals, rules_checked, traffic_field }: Overview): Markup {
  const open = problems.filter(({ folded }) => !folded);
  if (open.length === 0)
    return html`<p class="card">None of the ${rules_checked.length} checks found anything to fix.</p>`;
  const rows = open.map(({ rule, severity, title, category, urls, fixes, traffic }) => {
    return html`<tr>
      <td>${badge(severity)}</td>
      <th scope="row"><a href="#${rule}">${title}</a></th>
      <td class="wide quiet">${CATEGORIES[category]}</td>
      <td class="wide bar ${severity}"><span style="width:${((urls / totals.urls) * 100).toFixed(1)}%"></span></td>
      ${traffic === null ? '' : html`<td class="wide number">${formatCount(Math.round(traffic))}</td>`}
      <td class="number">${formatCount(fixes ?? 0)}</td>
      <td class="number">${formatCount(urls)}</td>
    </tr>`;
  });
  return html`<div class="card"><table class="ranking">
    <thead><tr><th>Severity</th><th>Problem</th><th class="wide">Area</th><th class="wide">Share of the site</th>
      ${traffic_field === null ? '' : html`<th class="wide number">Traffic</th>`}
      <th class="number">Fixes</th><th class="number">URLs</th></tr></thead>
    <tbody>${rows}</tbody>
  </table></div>`;
}

/** Each rule that has folded findings, once. */
export function foldedPart(cases: readonly Case[], { home_url }: Overview): Markup {
  const rows = cases.flatMap(({ rule, title, why, urls, folded, folded_findings, listed: [first] }) => {
    if (folded_findings === 0) return [];
    if (!folded)
      return html`<tr><td><strong>${title}</strong>${formatCount(folded_findings)} more</td><td>${FOLDED_REST}</td></tr>`;
    const example = first?.urls[0];
    return html`<tr id="${rule}"><td><strong>${title}</strong>${counted(urls, 'URL')}${example ? html`, such as ${link(example, home_url)}` : ''}</td>
      <td>${why} <code>${rule}</code></td></tr>`;
  });
  if (rows.length === 0) return html``;
  return html`<section>
    <h2>${FOLDED.title}</h2>
    <details class="card"><summary>${counted(rows.length, 'kind')} of finding that you can leave alone</summary>
    <p class="quiet">${FOLDED.meaning}</p><table class="examples">${rows}</table></details>
  </section>`;
}

export function problemDetail(problem: Case, overview: Overview): Markup {
  const { rule: id, title, why, fix, listed: own } = problem;
  const [first, rest] = [own.slice(0, SHOWN_AT_FIRST), own.slice(SHOWN_AT_FIRST)];
  const unlisted = problem.findings - own.reduce((listed, { urls }) => listed + urls.length, 0);
  const more = html`<details><summary>Show ${formatCount(rest.length)} more</summary>${exampleTable(rest, overview)}</details>`;
  return html`<article class="card problem ${problem.severity}" id="${id}">
    <header>
      <h3>${badge(problem.severity)} ${title}</h3>
      <p class="quiet">${extentOf(problem, overview)}</p>
    </header>
    <dl class="advice">
      <div><dt>Why it matters</dt><dd>${why}</dd></div>
      <div><dt>How to fix it</dt><dd>${fix}</dd></div>
    </dl>
    ${exampleTable(first, overview)}
    ${rest.length > 0 ? more : ''}
    ${unlisted > 0 ? html`<p class="quiet">The issues table has all ${formatCount(problem.findings)}, under <code>${id}</code>.</p>` : ''}
  </article>`;
}

function exampleTable(examples: readonly Fix[], { home_url, traffic_field }: Overview): Markup {
  const rows = examples.map((fix) => {
    const { urls, reach, details, traffic } = fix;
    const notes = [linkOf(fix), traffic ? countedTraffic(traffic, traffic_field) : undefined].flatMap((note) =>
      note ? html`<br><span class="quiet">${note}</span>` : [],
    );
    const scope = fix.scope === 'target' ? undefined : scopeOf(fix);
    const others =
      reach > urls.length ? html`<span class="quiet">and ${formatCount(reach - urls.length)} more</span>` : '';
    return html`<tr><td>${scope === undefined ? '' : html`<strong>${scope}</strong>`}${urls.map((url) => link(url, home_url))}${others}</td><td>${withoutOrigin(details, home_url)}${notes}</td></tr>`;
  });
  return html`<table class="examples">${rows}</table>`;
}

export function quietRules({ rules, overview }: Report): Markup {
  const quiet = rules.filter(({ id }) => !overview.problems.some(({ rule }) => rule === id));
  if (quiet.length === 0) return html``;
  return html`<section>
    <h2>Checked for, and not found</h2>
    <details class="card"><summary>${counted(quiet.length, 'check')} passed</summary>
    <ul class="passed">${quiet.map(({ title }) => html`<li><span class="badge good">0</span> ${title}</li>`)}</ul></details>
  </section>`;
}
