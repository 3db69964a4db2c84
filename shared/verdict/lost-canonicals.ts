const withoutVariety = (url: string): string => `regexp_replace(${url}, '^https?://(www[.])?|/$', '', 'g')`;

/** A theme may give every page the same heading, so that shows a variant only if no sitemap lists it. */
const IS_VARIANT = `own.content_hash = other.content_hash OR starts_with(own.title, other.title)
  OR own.h1 = other.h1 AND len(own.sitemaps_file_origin) = 0`;

/** What `LOST_TO_CANONICAL` reads of `pages`. */
export const CANONICAL_FIELDS =
  'url parsed_html rel_canonical meta_robots_index final_redirect_location content_hash title h1 sitemaps_file_origin';

/** A query for the pages that give way to another site, or in numbers to one page about something else. Other canonicals do their job. */
export const LOST_TO_CANONICAL = `
  SELECT own.url FROM (FROM pages WHERE parsed_html AND rel_canonical <> url AND meta_robots_index) own
  LEFT JOIN pages named ON named.url = own.rel_canonical LEFT JOIN pages other ON other.url = coalesce(named.final_redirect_location, named.url)
  WHERE ${withoutVariety('own.url')} <> ${withoutVariety('own.rel_canonical')}
    AND (named.url IS NULL OR other.parsed_html AND other.url <> own.url AND (${IS_VARIANT}) IS NOT TRUE)
  QUALIFY named.url IS NULL OR count(*) OVER (PARTITION BY other.url) >= 3`;
