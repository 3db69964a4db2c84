/** What the two forms of the report say alike. */

import { domainToUnicode } from 'node:url';
import type { Rule } from '../../shared/audit/rule.ts';
import type { Fix } from '../../shared/report/fixes.ts';
import type { Overview, Problem } from '../../shared/report/overview.ts';
import type { Report } from '../../shared/report/report.ts';
import { clip, counted, formatCount } from '../../shared/text/strings.ts';
import { originOf } from '../../shared/url/resolve.ts';
import { countedFixes, countedTraffic } from '../../shared/verdict/wording.ts';

export interface Case extends Problem, Pick<Rule, 'why' | 'fix' | 'isLaborious'> {
  /** The first of its fixes. */
  readonly listed: readonly Fix[];
}

/** Each problem with its advice and its fixes. */
export function casesOf({ overview, rules, fixes }: Report): Case[] {
  const byRule = Map.groupBy(fixes, ({ rule }) => rule);
  return overview.problems.map((problem) => {
    const { why = '', fix = '', isLaborious } = rules.find(({ id }) => id === problem.rule) ?? {};
    return { ...problem, why, fix, isLaborious, listed: byRule.get(problem.rule) ?? [] };
  });
}

/** "1 fix for 41 URLs, with 9,000 clicks". Laborious work is grouped too, but each page may need its own. */
export function extentOf(
  { fixes, urls, traffic, isLaborious, folded, listed }: Case,
  { traffic_field }: Overview,
): string {
  if (listed[0]?.independent === 0) return `${counted(urls, 'URL')}, which the fixes for another problem mend`;
  const effort = isLaborious || folded || fixes === null ? '' : `${countedFixes(fixes)} for `;
  return `${effort}${counted(urls, 'URL')}${traffic ? `, with ${countedTraffic(traffic, traffic_field)}` : ''}`;
}

/** 'The link "Jobs", in the footer'. Undefined unless the fix is to a link. */
export function linkOf({ anchor, placement }: Fix): string | undefined {
  if (placement === null) return undefined;
  return `${anchor === null ? 'A link without text' : `The link "${clip(anchor, 100)}"`}, in the ${placement}`;
}

export function headingOf({ crawl, overview }: Report): { site: string; date: string } {
  const { hostname, port } = new URL(overview.home_url);
  return {
    site: domainToUnicode(hostname) + (port && `:${port}`),
    date: new Date(crawl.createdAt).toLocaleDateString('en-GB', { dateStyle: 'long', timeZone: 'UTC' }),
  };
}

/** What the pages of a fix have in common. Undefined for a single page. */
export function scopeOf({ scope, subject, reach }: Fix): string | undefined {
  if (reach === 1) return undefined;
  const pages = counted(reach, 'page');
  if (scope === 'site') return `${pages}, across the site`;
  if (scope === 'section') return `${pages} under ${subject}`;
  if (scope === 'pattern') return `${pages}, each with its own copy of one mistake`;
  return scope === 'template' ? `${formatCount(reach)} of the template ${subject}` : pages;
}

/** The site's own origin says nothing in a list of its URLs, so it is left out wherever it stands in `text`. */
export function withoutOrigin(text: string, homeUrl: string): string {
  return text.replaceAll(`${originOf(homeUrl)}/`, '/');
}
