import type { CrawlConfig } from '../crawl/config.ts';
import type { Visit } from '../fetch/visit.ts';
import type { ResponseHeaders } from '../http/headers.ts';
import { inScope, type Scope } from '../url/scope.ts';
import { mediaTypeOf, syntaxOf } from './media.ts';
import { type Locate, relinkBody } from './relink/body.ts';
import { kindOf } from './relink/relink.ts';

export const RENDERED_HEADERS = { 'content-type': 'text/html; charset=utf-8' };

/** Adds to a visit what a copy of its body would need. It is read as a copy reads it, so that the two agree. */
export function withAssets(visit: Visit, headers: ResponseHeaders, scope: Scope, { keep_assets }: CrawlConfig): Visit {
  const { row, facts = [], body, html, found } = visit;
  const isPage = facts.some(({ encoding }) => encoding !== undefined);
  const syntax = syntaxOf(mediaTypeOf(row.url, row.content_type)) ?? (isPage ? 'html' : undefined);
  // A page that answers for a missing image has nothing to add.
  if (body === undefined || syntax === undefined || (syntax.endsWith('html') && !isPage)) return visit;
  const assets = new Set<string>();
  const note: Locate = ({ url, role }) => {
    if (keep_assets.some((kind) => kind === kindOf(role)) && inScope(scope, url)) assets.add(url);
    return undefined;
  };
  relinkBody({ url: row.url, syntax, headers, bytes: Buffer.from(body.buffer, body.byteOffset, body.length) }, note);
  if (html !== undefined) relinkBody({ url: row.url, syntax: 'html', headers: RENDERED_HEADERS, bytes: html }, note);
  // What a resource names is the next level of resources.
  const list = row.kind === 'page' ? 'resources' : 'next';
  return { ...visit, found: { ...found, [list]: [...(found?.[list] ?? []), ...assets] } };
}
