import { html } from 'hono/html';
import { type FetchStatus, SKIP_REASONS, type SkipReason } from '../../shared/crawl/fetch-status.ts';
import { END_REASONS } from '../../shared/crawl/record.ts';
import type { Report, SitemapLine } from '../../shared/report/report.ts';
import { counted, formatCount } from '../../shared/text/strings.ts';
import { SCORE_MEANING } from '../../shared/verdict/wording.ts';
import { link, type Markup } from './markup.ts';

/** How the crawl was made and what it left out, so that a reader knows how far to trust it. */
export function about({ crawl, overview, sitemaps }: Report): Markup {
  const { config, endReason } = crawl;
  const { totals, not_fetched, home_url } = overview;
  const speed = config.max_speed === 'max' ? 'no speed limit' : `at most ${config.max_speed} URLs a second`;
  const resources = config.resource_checker
    ? `${formatCount(totals.resources)} of the site's images, scripts and styles`
    : 'no images, scripts or styles';
  const failures = totals.render_failures > 0 ? ` (it failed on ${formatCount(totals.render_failures)} more)` : '';
  const scripts = config.js_rendering
    ? `A browser ran the scripts of ${counted(totals.rendered_pages, 'page')}${failures}`
    : 'Scripts were not run';
  const skipped = not_fetched.map(
    ({ fetch_status, urls }) => html`<li>${counted(urls, 'URL')}: ${reasonOf(fetch_status)}</li>`,
  );
  const maps = sitemaps.map((sitemap) => html`<li>${link(sitemap.url, home_url)}: ${stateOf(sitemap)}</li>`);
  return html`<dl class="card about">
    <dt>Start URL</dt><dd>${config.start_url}</dd>
    ${narrowings(crawl).length > 0 ? html`<dt>Scope</dt><dd><ul>${narrowings(crawl).map((text) => html`<li>${text}</li>`)}</ul></dd>` : ''}
    <dt>Limits</dt><dd>${counted(config.max_url, 'page')}, depth ${config.max_depth}, ${speed}</dd>
    <dt>Why it ended</dt><dd>${endReason && capitalised(END_REASONS[endReason])}</dd>
    <dt>What was read</dt>
    <dd>${counted(totals.fetched_urls, 'URL')} with ${counted(totals.links, 'link')}, and ${resources}.
      ${scripts}, and links to other sites were ${config.check_external_links ? '' : 'not '}checked.</dd>
    ${skipped.length > 0 ? html`<dt>Not fetched</dt><dd><ul>${skipped}</ul></dd>` : ''}
    ${maps.length > 0 ? html`<dt>Sitemaps</dt><dd><ul>${maps}</ul></dd>` : ''}
    <dt>Health score</dt>
    <dd>${SCORE_MEANING}</dd>
  </dl>`;
}

/** The settings that made this another crawl than a search engine's would be. */
function narrowings({ config, listedUrls }: Report['crawl']): string[] {
  return [
    listedUrls > 0 && `Only a list of ${counted(listedUrls, 'URL')}, so links from other pages are not counted`,
    config.sitemap_only && 'Only what sitemaps list, so links from other pages are not counted',
    config.crawl_subdomains && 'With subdomains',
    ...config.include_patterns.map((pattern) => `Including ${pattern}`),
    ...config.exclude_patterns.map((pattern) => `Excluding ${pattern}`),
    !config.allow_query_params && 'Without URLs that have a query',
    config.filter_query_params && 'With query parameters filtered',
    ...config.audit_exclude.map((wildcard) => `Without the findings on ${wildcard}`),
    config.robots_txt.length > 0 && "With a robots.txt other than the site's own",
    Boolean(config.robots_token) && `By the rules for ${config.robots_token} in robots.txt`,
  ].filter((text) => text !== false);
}

function reasonOf(status: FetchStatus): string {
  return SKIP_REASONS[status as SkipReason] ?? `the request failed (${status})`;
}

function stateOf({ status_code, fetch_error, format, entries, foreign_entries }: SitemapLine): string {
  if (format === null) return fetch_error ?? `answers ${status_code}`;
  if (format === 'unknown') return 'is not a sitemap';
  const listed = counted(entries ?? 0, format === 'sitemapindex' ? 'sitemap' : 'URL');
  return foreign_entries ? `${listed}, of which ${formatCount(foreign_entries)} on other sites` : listed;
}

function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
