import type { Database } from '../query/database.ts';

/** A template is named for a folder that holds this share of its pages. */
const MOST = 0.8;

/** Makes `templates`, which gives each `template_id` a `template_name`, such as "/guides/* (140 pages)". */
export async function nameTemplates(database: Database): Promise<void> {
  const folders = (path: string): string => `string_split(rtrim(${path}, '/'), '/')[:-2]`;
  // Of a sorted list, the first and the last share just what all do.
  const shared = `list_filter(${folders('first')}, lambda name, n: ${folders('first')}[:n] = ${folders('last')}[:n])`;
  await database.run(`
    CREATE TABLE templates AS
    WITH sections AS (
      SELECT template_id, regexp_extract(path, '^(/[^/]+)/.', 1) AS section, count(*) AS found, min(path) AS first, max(path) AS last
      FROM (SELECT template_id, regexp_extract(url, '^[^/]*//[^/]*([^?]*)', 1) AS path FROM fetches WHERE kind = 'page' AND template_id IS NOT NULL)
      GROUP BY ALL
    ), named AS (
      SELECT template_id, sum(found)::BIGINT AS size, max(found) >= ${MOST} * size AS is_settled,
        list(if(first = last, first, array_to_string(${shared}, '/') || '/*') ORDER BY found DESC, section) AS places,
        CASE WHEN is_settled THEN places[1] ELSE places[1] || ', ' || places[2] || if(len(places) > 2, ' and more', '') END AS place
      FROM sections GROUP BY template_id
    ), numbered AS (SELECT *, row_number() OVER (PARTITION BY place, size ORDER BY template_id) AS turn FROM named)
    SELECT template_id, format('{} ({:,} {}{})', place, size, if(size = 1, 'page', 'pages'), if(turn > 1, ', layout ' || turn, '')) AS template_name
    FROM numbered`);
}
