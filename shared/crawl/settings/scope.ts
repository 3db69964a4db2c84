import * as z from 'zod';
import { ASSET_KINDS } from '../../copies/kinds.ts';
import { flag, hostName, httpUrl, listOf, regex } from '../../input.ts';

export const MAX_LISTED_URLS = 1_000_000;

const extension = z
  .string()
  .regex(/^\.?[a-z\d]{1,10}$/i, 'must be a file extension, such as html')
  .transform((text) => text.replace('.', '').toLowerCase());

/** Which URLs are fetched. */
export const SCOPE_SETTINGS = {
  alternate_start_urls: listOf(httpUrl, 100).default([]),
  allow_other_domains: flag.default(false),
  crawl_subdomains: flag.default(false),
  include_patterns: listOf(regex, 100).default([]),
  exclude_patterns: listOf(regex, 100).default([]),
  page_extensions: listOf(extension, 100).default([]),
  allow_query_params: flag.default(true),
  filter_query_params: flag.default(false),
  query_params_list: z.string().max(5000).default(''),
  whitelist_params_mode: flag.default(true),
  follow_nofollow: flag.default(false),
  robots_txt: listOf(z.strictObject({ host: hostName, content: z.string() }), 100).default([]),
  robots_token: z
    .string()
    .regex(/^[a-z][\w-]{0,49}$/i, 'must be the name that a bot has in robots.txt, such as googlebot')
    .nullable()
    .default(null),
  sitemaps: listOf(httpUrl, 50).default([]),
  discover_sitemaps: flag.default(true),
  strict_sitemaps: flag.default(false),
  sitemap_only: flag.default(false),
  url_list: listOf(httpUrl, MAX_LISTED_URLS).default([]),
  resource_checker: flag.default(true),
  keep_assets: listOf(z.enum(ASSET_KINDS), 20).default([]),
  check_external_links: flag.default(false),
};
