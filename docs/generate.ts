/** Writes the pages that come from the code. A test fails when they are out of date. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { printSchema } from 'graphql';
import { SCHEMA } from '../functions/api/graphql/schema.ts';
import { ROUTE_GROUPS } from '../functions/api/rest/routes.ts';
import { CATEGORIES } from '../shared/audit/rule.ts';
import { RULES } from '../shared/audit/rules.ts';
import { COMPARED_ISSUE_FIELDS, PAIR_FIELDS } from '../shared/compare/fields.ts';
import { SKIP_REASONS } from '../shared/crawl/fetch-status.ts';
import { CATALOGUE } from '../shared/query/catalogue.ts';
import type { Field } from '../shared/query/field.ts';

const NOTICE = '<!-- Written by `npm run docs`. -->';
const code = (text: string): string => `\`${text}\``;

function table(head: string[], rows: string[][]): string {
  return [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

function fieldRow({ name, type, arity, meaning, values }: Field): string[] {
  const choices = values === undefined || name === 'fetch_status' ? '' : ` One of ${values.map(code).join(', ')}.`;
  return [code(name), arity === 'many' ? `list of ${type}` : type, meaning + choices];
}

const fields = [
  `${NOTICE}\n# Fields`,
  'A finished crawl is these tables. A field that does not apply to a row, such as the title of a redirect, is empty. ' +
    '`pages` also has [custom fields](crawling.md#custom-fields) and [segments](queries.md#segments).',
  ...Object.entries(CATALOGUE).map(
    ([name, list]) => `## ${name}\n\n${table(['Field', 'Type', 'Meaning'], list.map(fieldRow))}`,
  ),
  '## Comparisons',
  'The `pages` of [a comparison](monitoring.md#crawl-over-crawl) have a `previous_` and a `current_` form of each field of `pages`, and these:',
  table(['Field', 'Type', 'Meaning'], PAIR_FIELDS.map(fieldRow)),
  "Its `issues` have the fields of a crawl's, and this:",
  table(['Field', 'Type', 'Meaning'], COMPARED_ISSUE_FIELDS.slice(0, 1).map(fieldRow)),
  '## Values of fetch_status',
  '`success` is any HTTP answer. A request can fail with `timeout`, `dns`, `connection`, `tls` or `malformed`; ' +
    '`unreadable` is a page that Gossamer itself failed on. A URL is not requested at all for these reasons:',
  table(
    ['Value', 'Reason'],
    Object.entries(SKIP_REASONS).map(([reason, text]) => [code(reason), text]),
  ),
];

const plain = (text: string): string => text.replace(/<[^>]+>/g, code).replaceAll('|', '\\|');
const rules = [
  `${NOTICE}\n# Audit rules`,
  'An `error` loses traffic or breaks a visit, a `warning` holds a page back, and `info` (a note, in the report) is a refinement. ' +
    'The severity here is the usual one: [harm raises it, and what is plainly meant is folded](verdict.md). A rule that is marked ' +
    'as taste is always folded. A configuration can [change them and add its own](auditing.md).',
  [
    "- Rules about a page's content judge complete 2xx HTML only, and pass over a page that refreshes to another at once.",
    '- Duplicates are judged among indexable pages. Pages that hreflang joins without fault count as one.',
    '- A finding about a link goes on the page that holds it, once for each target. 401, 403, 429 and 999 do not make a link broken.',
    "- A fact about the whole site is reported once: on the home page, a host's first page, robots.txt or the sitemap.",
    '- Rules about https keep quiet on loopback.',
    '- A rule is not run if the crawl has not gathered what it needs: a browser, resources, or for `orphan_page` and `single_inlink` every link. `summary.json` lists those that ran.',
  ].join('\n'),
  ...[...Map.groupBy(RULES, ({ category }) => category)].map(([category, own]) => {
    const rows = own.map(({ id, severity, title, why, fix, threshold, weight, isTaste }) => [
      code(id),
      [severity, isTaste && 'taste', weight && `weight ${weight}`, threshold && `${threshold.value} ${threshold.unit}`]
        .filter(Boolean)
        .join('; '),
      `**${title}.** ${plain(why)}`,
      plain(fix),
    ]);
    return `## ${CATEGORIES[category]}\n\n${table(['Rule', 'Severity; weight; threshold', 'Problem', 'Fix'], rows)}`;
  }),
];

const routes = [
  `${NOTICE}\n# Routes`,
  'All are under `/api/v2`. [The REST API](api.md) says how they work, and `/api/v2/openapi.json` gives their fields.',
  ...Object.entries(ROUTE_GROUPS).map(([name, group]) => {
    const rows = group.map(({ method, path, summary, scope }) => [
      code(`${method} ${path}`),
      summary,
      scope === undefined ? 'None' : code(scope),
    ]);
    return `## ${name}\n\n${table(['Route', 'Purpose', 'Scope'], rows)}`;
  }),
];

export const GENERATED = Object.fromEntries([
  ['schema.graphql', `# Written by \`npm run docs\`.\n\n${printSchema(SCHEMA)}\n`],
  ...Object.entries({ fields, rules, routes }).map(([name, blocks]) => [`${name}.md`, `${blocks.join('\n\n')}\n`]),
]);

if (import.meta.main) {
  for (const [name, text] of Object.entries(GENERATED)) writeFileSync(join(import.meta.dirname, name), text);
}
