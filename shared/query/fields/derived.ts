import { FAILED_STATUSES } from '../../crawl/fetch-status.ts';
import { type Field, type FieldType, one } from '../field.ts';
import { literals } from '../sql.ts';

function derived(name: string, type: Exclude<FieldType, 'enum'>, meaning: string, sql: string): Field {
  return { ...one(name, type, meaning), derive: () => `(${sql})` };
}

/** It is false where the fields that it reads have no value. */
function fact(name: string, meaning: string, condition: string): Field {
  return derived(name, 'bool', meaning, `coalesce(${condition}, false)`);
}

function absentSource(name: string, source: string): Field {
  return fact(`found_in_${name}`, `Always false: Gossamer takes no URLs from ${source}.`, 'false');
}

/**
 * Other readings of the fields of `pages`, which a segment or an export may name. They add no information, so the
 * catalogue does not list them.
 */
export const DERIVED_FIELDS: readonly Field[] = [
  fact(
    'requested',
    'Whether it was asked for, with or without an answer.',
    `fetched OR fetch_status IN ${literals(FAILED_STATUSES)}`,
  ),
  derived(
    'restricted_reason',
    'string',
    'Why it was not requested.',
    `if(fetched OR fetch_status IN ${literals(FAILED_STATUSES)}, NULL, fetch_status::VARCHAR)`,
  ),
  derived('fetch_time', 'float', 'Seconds until the last byte arrived.', 'load_time / 1000'),
  derived(
    'content_size',
    'natural',
    'About how many bytes its visible text has.',
    'round(text_to_code * size_bytes)::BIGINT',
  ),
  fact('has_structured_data', 'Whether it has JSON-LD, microdata or RDFa.', 'semantic_item_count > 0'),
  fact(
    'responsive',
    'Whether its viewport follows the width of the device.',
    `contains(lower(meta_tags->>'viewport'), 'device-width')`,
  ),
  fact('is_self_canonical', 'Whether it names itself as its canonical.', 'rel_canonical = url'),
  fact('canonicalized_page', 'Whether it names another URL as its canonical.', 'rel_canonical <> url'),
  fact('redirect_chain', 'Whether it redirects to another redirect.', 'redirect_count > 1 OR is_redirect_loop'),
  fact(
    'found_in_web_crawl',
    'Whether it is a start URL, or a link leads to it.',
    `depth IS NOT NULL OR list_contains(sources, 'OnCrawl bot')`,
  ),
  fact('found_in_sitemap', 'Whether a sitemap lists it.', 'sitemaps_num_file_origin > 0'),
  derived('found_at_sitemap', 'string', 'The first sitemap that lists it.', 'sitemaps_file_origin[1]'),
  absentSource('log_summary', 'server logs'),
  absentSource('backlinks', 'backlinks'),
  absentSource('google_analytics', 'Google Analytics'),
  absentSource('google_search_console', 'Google Search Console'),
  derived('backlink_count', 'natural', 'Always empty: Gossamer has no data on backlinks.', 'NULL::INTEGER'),
  derived('backlink_domain_count', 'natural', 'Always empty: Gossamer has no data on backlinks.', 'NULL::INTEGER'),
];
