import type { Database } from '../query/database.ts';

/** These keep the report small enough to mail. The `issues` table has every finding. */
export const MAX_FIXES = 500;
const MAX_PAGES_PER_FIX = 10;
/** A finding belongs to a whole group of pages if this many of them have it, and this share. */
const MIN_PAGES = 3;
const MIN_SHARE = 0.8;

/** One thing to fix, and the pages that it mends. */
export interface Fix {
  readonly rule: string;
  /** What those pages have in common. `subject` is the target, the section's path, the template's id or the page. */
  readonly scope: 'target' | 'site' | 'section' | 'template' | 'page';
  readonly subject: string;
  /** Of the first page. */
  readonly details: string;
  /** The best-linked first. */
  readonly urls: readonly string[];
  /** How many URLs there are, listed or not. */
  readonly reach: number;
  /** How many fixes its rule needs, listed or not. */
  readonly siblings: number;
}

/** What it reads of `pages`. */
export const FIX_FIELDS = 'url parsed_html inrank_decimal url_first_path template_id';

/** A section or a template that is too small to be a group is left empty. */
const PLACES = `
  CREATE TABLE places AS
  WITH sections AS (
    SELECT url_first_path AS section, count(*) AS urls_in_section, count(*) FILTER (parsed_html) AS pages_in_section
    FROM pages WHERE url_first_path <> '/' GROUP BY ALL HAVING count(*) >= ${MIN_PAGES}
  ), templates AS (SELECT template_id AS template, count(*) AS template_size FROM pages GROUP BY ALL HAVING count(*) >= ${MIN_PAGES})
  SELECT url, row_number() OVER (ORDER BY inrank_decimal DESC, url)::INTEGER AS rank,
    dense_rank() OVER (ORDER BY parsed_html, section, template)::INTEGER AS cell, parsed_html, section, template,
    if(parsed_html, pages_in_section, urls_in_section) AS section_size, template_size
  FROM pages LEFT JOIN sections ON section = url_first_path LEFT JOIN templates ON template = template_id`;

const fills = (count: string, size: string): string =>
  `${count} >= ${MIN_PAGES} AND ${count} >= ${MIN_SHARE} * ${size}`;

/** A cell is the pages of one section and one template. For each rule, it goes to the widest group that it fills. */
const GROUPS = `
  CREATE TABLE groups AS
  WITH counts AS (SELECT rule, cell, count(*) AS found FROM issues JOIN places USING (url) WHERE target IS NULL GROUP BY ALL),
  sums AS (
    SELECT *, sum(found) OVER (PARTITION BY rule, parsed_html) AS in_site,
      sum(found) OVER (PARTITION BY rule, parsed_html, section) AS in_section,
      sum(found) OVER (PARTITION BY rule, template) AS in_template
    FROM counts JOIN (SELECT DISTINCT * EXCLUDE (url, rank) FROM places) USING (cell),
      (SELECT count(*) AS site_size FROM places WHERE parsed_html))
  SELECT rule, cell,
    CASE WHEN parsed_html AND ${fills('in_site', 'site_size')} THEN 'site'
      WHEN ${fills('in_template', 'template_size')} AND (section IS NULL OR in_template > in_section) THEN 'template'
      WHEN ${fills('in_section', 'section_size')} THEN 'section'
      WHEN ${fills('in_template', 'template_size')} THEN 'template' END AS grouped_by,
    CASE grouped_by WHEN 'site' THEN '/' WHEN 'section' THEN section ELSE template END AS name
  FROM sums WHERE grouped_by IS NOT NULL`;

/** Numbers choose the fixes, and text is gathered only for those that are chosen. */
const FIXES = `
  WITH findings AS NOT MATERIALIZED (
    SELECT rule, if(target IS NULL, coalesce(grouped_by, 'page'), 'target') AS scope, coalesce(target, name, url) AS subject,
      url, details, coalesce(rank, 0) AS rank
    FROM issues LEFT JOIN places USING (url) LEFT JOIN groups USING (rule, cell)
  ), fixes AS (
    SELECT rule, subject, count(*)::INTEGER AS reach, (count(*) OVER (PARTITION BY rule))::INTEGER AS siblings,
      row_number() OVER (PARTITION BY rule ORDER BY reach DESC, min(rank), subject) AS priority
    FROM findings GROUP BY rule, subject QUALIFY priority <= ${MAX_FIXES})
  SELECT rule, max(scope) AS scope, subject, arg_min(details, rank) AS details, min_by(url, rank, ${MAX_PAGES_PER_FIX}) AS urls,
    reach, siblings
  FROM findings JOIN fixes USING (rule, subject) GROUP BY rule, subject, priority, reach, siblings ORDER BY rule, priority`;

/** Reads `pages` and `issues`. For each rule, the fixes with the widest reach and on the best-linked pages come first. */
export async function groupFixes(database: Database): Promise<Fix[]> {
  await database.run(`${PLACES}; ${GROUPS}`);
  return database.jsonRows<Fix>(FIXES);
}
