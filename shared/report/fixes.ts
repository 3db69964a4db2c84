import { isAboutTheSame } from '../audit/restraint.ts';
import type { Rule } from '../audit/rule.ts';
import type { Placement } from '../extract/link-types.ts';
import type { Database } from '../query/database.ts';
import { literal, literals } from '../query/sql.ts';

/** These keep the report small enough to mail. The `issues` table has every finding. */
export const MAX_FIXES = 500;
const MAX_PAGES_PER_FIX = 10;
/** A finding belongs to a whole group of pages if this many of them have it, and this share. */
const MIN_PAGES = 3;
const MIN_SHARE = 0.8;

/** One thing to fix, and the pages that it mends. */
export interface Fix {
  readonly rule: string;
  /** What those pages have in common. `subject` is the target or its pattern, the section's path, the template's name or the page. */
  readonly scope: 'target' | 'pattern' | 'site' | 'section' | 'template' | 'page';
  readonly subject: string;
  /** Of the first page. */
  readonly details: string;
  readonly anchor: string | null;
  readonly placement: Placement | null;
  /** Of all its URLs. */
  readonly traffic: number | null;
  /** Those with most traffic first, and then the best-linked. */
  readonly urls: readonly string[];
  /** How many URLs there are, listed or not. */
  readonly reach: number;
  /** How many fixes its rule needs, listed or not. */
  readonly siblings: number;
  /** How many of them are not done by fixing another rule's. */
  readonly independent: number;
}

/** What it reads of `pages`. */
export const FIX_FIELDS = 'url parsed_html indexable inrank_decimal urlpath url_first_path template_name';

/** A section or a template that is too small to be a group is left empty. Archives and variants are made by a program, so
 * what is wrong with those of one section is one fix, however few have it. */
const PLACES = `
  CREATE TABLE places AS
  WITH sections AS (
    SELECT url_first_path AS section, count(*) AS urls_in_section, count(*) FILTER (parsed_html) AS pages_in_section
    FROM pages WHERE url_first_path <> '/' GROUP BY ALL HAVING count(*) >= ${MIN_PAGES}
  ), templates AS (SELECT template_name AS template, count(*) AS template_size FROM pages GROUP BY ALL HAVING count(*) >= ${MIN_PAGES})
  SELECT url, row_number() OVER (ORDER BY traffic DESC, inrank_decimal DESC, url)::INTEGER AS rank,
    dense_rank() OVER (ORDER BY parsed_html, section, template)::INTEGER AS cell, parsed_html, section, template,
    if(parsed_html AND is_optional AND NOT is_utility, coalesce(section, urlpath), NULL) AS generated_in,
    if(parsed_html, pages_in_section, urls_in_section) AS section_size, template_size
  FROM pages JOIN (SELECT url, traffic, is_utility, is_optional FROM intent) USING (url)
  LEFT JOIN sections ON section = url_first_path LEFT JOIN templates ON template = template_name`;

const fills = (count: string, size: string): string =>
  `${count} >= ${MIN_PAGES} AND ${count} >= ${MIN_SHARE} * ${size}`;

/** A cell is the pages of one section and one template. For each rule, it goes to the widest group that it fills. */
const groupsQuery = (isAboutContent: string): string => `
  CREATE TABLE groups AS
  WITH counts AS (SELECT rule, cell, count(*) AS found FROM issues JOIN places USING (url) WHERE target IS NULL GROUP BY ALL),
  sums AS (
    SELECT *, sum(found) OVER (PARTITION BY rule, parsed_html) AS in_site,
      sum(found) OVER (PARTITION BY rule, parsed_html, section) AS in_section,
      sum(found) OVER (PARTITION BY rule, template) AS in_template
    FROM counts JOIN (SELECT DISTINCT * EXCLUDE (url, rank, generated_in) FROM places) USING (cell),
      (SELECT count(*) AS site_size, count(*) FILTER (indexable) AS judged_size FROM pages WHERE parsed_html))
  SELECT rule, cell,
    CASE WHEN parsed_html AND ${fills('in_site', `if(${isAboutContent}, judged_size, site_size)`)} THEN 'site'
      WHEN ${fills('in_template', 'template_size')} AND (section IS NULL OR in_template > in_section) THEN 'template'
      WHEN ${fills('in_section', 'section_size')} THEN 'section'
      WHEN ${fills('in_template', 'template_size')} THEN 'template' END AS grouped_by,
    CASE grouped_by WHEN 'site' THEN '/' WHEN 'section' THEN section ELSE template END AS name
  FROM sums WHERE grouped_by IS NOT NULL`;

/** A template that writes each page's own path or name into a link makes a different target on every page. */
const PATTERN = `CASE WHEN strlen(own) >= 4 AND contains(target, own) THEN replace(target, own, '/*')
  WHEN strlen(slug) >= 5 AND contains(target, slug) THEN replace(target, slug, '/*') END`;
const PATTERNS = `
  CREATE TABLE patterns AS
  SELECT DISTINCT rule, url, target, pattern FROM (
    SELECT rule, url, target, anchor, rtrim(regexp_extract(url, '^[^/]*//[^/]*([^?]*)', 1), '/') AS own,
      regexp_extract(own, '(/[^/.]*)[^/]*$', 1) AS slug, ${PATTERN} AS pattern
    FROM shown WHERE target IS NOT NULL AND NOT folded)
  WHERE pattern IS NOT NULL QUALIFY count(DISTINCT target) OVER (PARTITION BY rule, pattern, anchor) >= ${MIN_PAGES}`;

/** Numbers choose the fixes, and text is gathered only for those that are chosen. */
function fixesQuery(isEcho: string, isOneFix: string, namesCause: string): string {
  return `
    WITH findings AS NOT MATERIALIZED (
      SELECT rule, CASE WHEN ${isOneFix} THEN 'site' WHEN pattern IS NOT NULL THEN 'pattern' WHEN target IS NOT NULL OR ${namesCause} THEN 'target'
          ELSE coalesce(grouped_by, if(generated_in IS NULL, 'page', 'section')) END AS scope,
        if(scope = 'site', '/', coalesce(pattern, target, if(${namesCause}, details, NULL), name, generated_in, url)) AS subject,
        url, target, details, anchor, placement, traffic, coalesce(rank, 0) AS rank
      FROM shown LEFT JOIN places USING (url) LEFT JOIN groups USING (rule, cell) LEFT JOIN patterns USING (rule, url, target)
    ), sums AS (
      SELECT rule, subject, count(*)::INTEGER AS reach, sum(traffic) AS visits, min(rank) AS best, bool_and(${isEcho}) AS is_echo
      FROM findings GROUP BY rule, subject
    ), fixes AS (
      SELECT *, (count(*) OVER own)::INTEGER AS siblings, (count(*) FILTER (NOT is_echo) OVER own)::INTEGER AS independent,
        row_number() OVER (own ORDER BY visits DESC, reach DESC, best, subject) AS priority
      FROM sums WINDOW own AS (PARTITION BY rule) QUALIFY priority <= ${MAX_FIXES})
    SELECT rule, max(scope) AS scope, subject, arg_min(details, rank) AS details, arg_min(anchor, rank) AS anchor,
      arg_min(placement, rank) AS placement, visits AS traffic, min_by(url, rank, ${MAX_PAGES_PER_FIX}) AS urls, reach, siblings, independent
    FROM findings JOIN fixes USING (rule, subject) GROUP BY rule, subject, priority, visits, reach, siblings, independent
    ORDER BY rule, priority`;
}

/**
 * Reads `pages`, `intent`, `issues` and `shown`, which has the findings of `rules`. For each rule, the fixes with most traffic come
 * first, then those with the widest reach and on the best-linked pages.
 */
export async function groupFixes(database: Database, rules: readonly Rule[]): Promise<Fix[]> {
  const is = (mark: 'isAboutContent' | 'isOneFix' | 'namesCause'): string =>
    `rule IN ${literals(['', ...rules.flatMap((rule) => (rule[mark] ? rule.id : []))])}`;
  await Promise.all([database.run(`${PLACES}; ${groupsQuery(is('isAboutContent'))}`), database.run(PATTERNS)]);
  // Only an error can follow from another finding and not be folded.
  const echoes = rules.flatMap(({ id, severity, followsFrom = [] }) => {
    const causes = followsFrom.filter((cause) => rules.some((rule) => rule.id === cause));
    if (severity !== 'error' || causes.length === 0) return [];
    return `rule = ${literal(id)} AND ${isAboutTheSame(`shown WHERE rule IN ${literals(causes)}`)}`;
  });
  return database.jsonRows<Fix>(fixesQuery([...echoes, 'false'].join(' OR '), is('isOneFix'), is('namesCause')));
}
