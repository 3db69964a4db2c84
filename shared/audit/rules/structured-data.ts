import { each } from '../findings.ts';
import type { Rule } from '../rule.ts';

/** A preview needs these. For the other tags, networks fall back on the page's URL and meta description. */
const PREVIEW_TAGS = ['og:title', 'og:image'];
const MISSING_TAGS = `concat_ws(', ', ${PREVIEW_TAGS.map(
  (tag) => `if(coalesce(nullif(og_tags->>'${tag}', ''), og_tags->>'${tag}:url', '') = '', '${tag}', NULL)`,
)})`;

const OG_URL = `nullif(og_tags->>'og:url', '')`;
const comparable = (url: string): string =>
  `regexp_replace(lower(coalesce(try(url_decode(${url})), ${url})), '^([^/]*//[^/]*)/?(#.*)?$|#.*', '\\1')`;

/** By an expression for the type: what Google needs for a rich result; for articles and organisations, what names them. '|' joins alternatives. */
const REQUIRED: Record<string, string> = {
  Product: 'name offers|review|aggregateRating',
  '.*Article|BlogPosting': 'headline',
  BreadcrumbList: 'itemListElement..position',
  FAQPage: 'mainEntity..acceptedAnswer',
  '.*Organization|Corporation|LocalBusiness|.*Store': 'name',
  VideoObject: 'name thumbnailUrl uploadDate',
  '(Business|Comedy|Dance|Education|Exhibition|Food|Music|Social|Sports|Theater)?Event|Festival':
    'name startDate location',
  Recipe: 'name image',
};

/** `a..b` needs a `b` somewhere in `a`, unless that only refers to other nodes. */
function isAbsent(path: string): string {
  const [name, inner] = path.split('..');
  const isEmpty = `coalesce(item->>'${name}', '') IN ('', '[]', '{}')`;
  return inner === undefined
    ? isEmpty
    : `(${isEmpty} OR NOT regexp_matches(item->>'${name}', '"${inner}"|{"@id":"[^"]*"}'))`;
}

function lacking(properties: string): string {
  const tests = properties.split(' ').map((choices) => {
    const named = choices.replaceAll('|', ' or ').replace('..', ' with ');
    return `if(${choices.split('|').map(isAbsent).join(' AND ')}, '${named}', NULL)`;
  });
  return `concat_ws(', ', ${tests})`;
}

const SHORTFALL = `CASE ${Object.entries(REQUIRED)
  .map(
    ([types, properties]) =>
      `WHEN regexp_matches(array_to_string(types, ' '), '(^| )(${types})( |$)') THEN ${lacking(properties)}`,
  )
  .join(' ')} END`;
/** Nodes of one id are one item, to which a plugin may have added its part. */
const IS_WHOLE = `item IS NOT NULL AND concat(url, ' ', item->>'@id') NOT IN (
  SELECT concat(url, ' ', node) FROM (SELECT url, try_cast(content AS JSON)->>'@id' AS node FROM structured_data)
  WHERE node IS NOT NULL GROUP BY url, node HAVING count(*) > 1)`;
/** A node with an id may add to one that is typed elsewhere. An item that was cut at its limit cannot be judged. */
const EXTENDS_ANOTHER = `(item IS NULL OR (item->>'@id') IS NOT NULL)`;

function eachPageWith(fault: string, details: string): string {
  return `SELECT url, min(${details}) AS details, NULL AS target
    FROM (SELECT *, try_cast(content AS JSON) AS item FROM structured_data WHERE url IN (SELECT url FROM html_pages))
    WHERE ${fault} GROUP BY url`;
}

export const STRUCTURED_DATA_RULES: Rule[] = [
  {
    id: 'no_structured_data',
    category: 'structured_data',
    severity: 'info',
    title: 'Page has no structured data',
    why: 'Without it the page cannot earn a rich result, such as a price, a rating or breadcrumbs.',
    fix: 'Describe the page in JSON-LD, with the schema.org type that fits it.',
    isTaste: true,
    isAboutContent: true,
    findings: each('html_pages', {
      where: 'semantic_item_count = 0',
      details: `'No JSON-LD, microdata or RDFa item that can be read'`,
    }),
  },
  {
    id: 'missing_og_tags',
    category: 'structured_data',
    severity: 'info',
    title: 'Open Graph tags are missing',
    why: 'Chat apps and social networks build the preview of a shared link from these tags.',
    fix: 'Add og:title and og:image meta tags to the head, and og:description if the preview needs its own text.',
    isTaste: true,
    isAboutContent: true,
    findings: each('html_pages', { where: `${MISSING_TAGS} <> ''`, details: `'Lacks ' || ${MISSING_TAGS}` }),
  },
  {
    id: 'invalid_json_ld',
    category: 'structured_data',
    severity: 'error',
    title: 'JSON-LD does not parse',
    why: 'Search engines drop the whole block, and the rich results that it would earn.',
    fix: 'Write it with a JSON library. The usual faults are a trailing comma and a quote that is not escaped.',
    weight: 0.75,
    isAboutContent: true,
    findings: eachPageWith(
      'NOT valid',
      `'Not valid JSON: ' || left(regexp_replace(content, '[[:space:]]+', ' ', 'g'), 100)`,
    ),
  },
  {
    id: 'structured_data_no_type',
    category: 'structured_data',
    severity: 'warning',
    title: 'Structured data has no type',
    why: 'Without a type, search engines cannot tell what it describes.',
    fix: 'Add an @type, or an itemtype, from schema.org.',
    isAboutContent: true,
    findings: eachPageWith(
      `valid AND len(types) = 0 AND NOT ${EXTENDS_ANOTHER}`,
      `'An item in ' || format || ' has no type: ' || left(content, 100)`,
    ),
  },
  {
    id: 'structured_data_missing_property',
    category: 'structured_data',
    severity: 'warning',
    title: 'Structured data lacks a required property',
    why: 'The item earns no rich result without it.',
    fix: 'Add the properties that are named.',
    isAboutContent: true,
    findings: eachPageWith(`${IS_WHOLE} AND ${SHORTFALL} <> ''`, `types[1] || ' lacks ' || ${SHORTFALL}`),
  },
  {
    id: 'og_url_mismatch',
    category: 'structured_data',
    severity: 'info',
    title: 'og:url is not the canonical URL',
    why: 'Shares and likes are counted for another URL, whose preview may be shown instead.',
    fix: 'Give og:url the same value as the canonical.',
    isTaste: true,
    isAboutContent: true,
    findings: each('html_pages', {
      where: `${comparable(OG_URL)} <> ${comparable('coalesce(rel_canonical, url)')}`,
      details: `'og:url is ' || ${OG_URL}`,
    }),
  },
  {
    id: 'missing_twitter_card',
    category: 'structured_data',
    severity: 'info',
    title: 'Page has no Twitter card',
    why: 'Without it, X shows a shared link with a small picture or none.',
    fix: 'Add <meta name="twitter:card" content="summary_large_image">. The rest is taken from Open Graph.',
    isTaste: true,
    isAboutContent: true,
    findings: each('html_pages', { where: 'twc_card IS NULL', details: `'No twitter:card'` }),
  },
];
