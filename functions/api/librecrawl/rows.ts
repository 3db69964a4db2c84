import type { StructuredItem } from '../../../shared/extract/json-ld.ts';
import type { ListedLink, ListedPage } from '../../../shared/inspect/listing.ts';

export type Row = Readonly<Record<string, unknown>>;
export type UrlRow = Row & { readonly url: string };

export interface LinkRow extends Row {
  readonly source_url: string;
  readonly target_url: string;
  readonly target_status: number | null;
}

export type ErrorType = 'dns_not_found' | 'connection_refused' | 'timeout' | 'ssl_error' | 'connection_error';

/** Of a request that got no answer. */
export function errorTypeOf(fetchStatus: ListedPage['fetch_status'], cause = ''): ErrorType {
  if (fetchStatus === 'connection' && cause.includes('refused')) return 'connection_refused';
  const types: Record<string, ErrorType> = { dns: 'dns_not_found', timeout: 'timeout', tls: 'ssl_error' };
  return types[fetchStatus] ?? 'connection_error';
}

/** What is missing is an empty text or list here, and the status of a request without an answer is 0. */
export function urlRow(page: ListedPage): UrlRow {
  const { url, status_code, headings = [], meta_tags = {}, hops } = page;
  const meta = (name: string): string => meta_tags[name] ?? '';
  return {
    url,
    status_code: status_code ?? 0,
    error_type: status_code === undefined ? errorTypeOf(page.fetch_status, page.fetch_error) : null,
    ...(status_code === undefined && { error: page.fetch_error }),
    content_type: page.content_type ?? '',
    size: page.size_bytes ?? 0,
    is_internal: true,
    depth: page.depth === undefined ? null : page.depth - 1,
    title: page.title ?? '',
    meta_description: page.meta_description ?? '',
    h1: headings[0]?.find(Boolean) ?? '',
    h2: headings[1] ?? [],
    h3: headings[2] ?? [],
    word_count: page.word_count ?? 0,
    meta_tags,
    og_tags: page.og_tags ?? {},
    twitter_tags: page.twitter_tags ?? {},
    canonical_url: page.canonicals?.[0] ?? '',
    lang: page.lang ?? '',
    charset: page.encoding ?? '',
    viewport: meta('viewport'),
    robots: meta('robots'),
    author: meta('author'),
    keywords: meta('keywords'),
    generator: meta('generator'),
    theme_color: meta('theme-color'),
    ...structuredData(page.structured_data ?? []),
    internal_links: page.internal_outlinks ?? 0,
    external_links: page.external_outlinks ?? 0,
    response_time: page.load_time ?? 0,
    javascript_rendered: page.rendered === true,
    ...(page.render_time !== undefined && { render_time: page.render_time }),
    linked_from: page.sources ?? [],
    images: (page.images ?? []).map(({ src, alt, width, height }) => ({
      src,
      alt: alt ?? '',
      width: width ?? '',
      height: height ?? '',
    })),
    broken_images: (page.broken_images ?? []).map(({ url, status_code }) => ({ url, status: status_code ?? 0 })),
    hreflang: (page.hreflang_langs ?? []).map((lang, at) => ({ lang, url: page.hreflang_hrefs?.[at] })),
    redirects: hops.map(({ url, status_code }) => ({ url, status_code })),
    ...(hops.length > 0 && { redirected_to: hops.at(-1)?.redirect_location }),
    analytics: analyticsOf(page),
  };
}

function structuredData(items: readonly StructuredItem[]): Row {
  const parsed = (format: StructuredItem['format']): Row[] =>
    items.flatMap((item) => (item.format === format && item.valid ? parseItem(item.json) : []));
  return {
    json_ld: parsed('json-ld'),
    schema_org: parsed('microdata').map(({ '@type': type = '', '@context': _, ...properties }) => ({
      type,
      properties,
    })),
  };
}

/** None if it was too long to be stored whole. */
function parseItem(json: string): Row[] {
  try {
    return [JSON.parse(json)];
  } catch {
    return [];
  }
}

function analyticsOf({ trackers = [], tracking_ids = [] }: ListedPage): Row {
  const idOf = (prefix: string): string => tracking_ids.find((id) => id.startsWith(prefix)) ?? '';
  return {
    google_analytics: trackers.includes('google_analytics') || trackers.includes('gtag'),
    gtag: trackers.includes('gtag'),
    ga4_id: idOf('G-'),
    gtm_id: idOf('GTM-'),
    facebook_pixel: trackers.includes('facebook_pixel'),
    hotjar: trackers.includes('hotjar'),
    mixpanel: trackers.includes('mixpanel'),
  };
}

export const LINK_FIELDS = [
  'source_url',
  'target_url',
  'anchor_text',
  'is_internal',
  'target_domain',
  'target_status',
  'placement',
] as const;

export function linkRow({ origin, target, type, anchor, placement, intern, target_status }: ListedLink): LinkRow {
  return {
    source_url: origin,
    target_url: target,
    anchor_text: anchor || '(no text)',
    is_internal: intern,
    target_domain: target.split('/', 3)[2],
    target_status,
    placement: type === 'image' ? 'image' : placement,
  };
}
