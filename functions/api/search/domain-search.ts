import { escapeUTF8 } from 'entities/escape';
import type { Context } from 'hono';
import { hostName } from '../../../shared/input.ts';
import { searchDomainOf } from '../../../shared/projects/search-settings.ts';
import { MAX_HITS, type PageHit, searchPages } from '../../../shared/search/pages.ts';
import type { Site } from '../../../shared/search/site.ts';
import { clip } from '../../../shared/text/strings.ts';
import type { Env, Services } from '../services.ts';
import { admit } from './admission.ts';

/** This API takes its default for what is not a count. Its reply says what was used. */
function countOr(text: string | undefined, usual: number): number {
  return /^\d{1,15}$/.test(text ?? '') && Number(text) > 0 ? Number(text) : usual;
}

function dateOf(time: number | null): string | null {
  return time === null ? null : new Date(time).toISOString().replace(/\.\d+Z$/, '+00:00');
}

function resultOf({ project, isVerified }: Site, hit: PageHit): object {
  const fields = {
    id: hit.url,
    url: hit.url,
    domain: searchDomainOf(project),
    is_home: hit.isHome,
    title: hit.title,
    author: hit.author,
    description: hit.description,
    tags: hit.tags,
    page_type: hit.pageType,
    page_last_modified: dateOf(hit.modifiedAt),
    published_date: dateOf(hit.publishedAt),
    date_domain_added: hit.isHome ? dateOf(project.createdAt) : null,
    owner_verified: isVerified,
    contains_adverts: hit.hasAdverts,
    language: hit.lang || hit.language,
    indexed_inlinks: hit.inlinks,
    indexed_outlinks: hit.outlinks,
    fragment: hit.excerpt.length > 1 ? hit.excerpt.map(escapeUTF8) : null,
    score: hit.score,
  };
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== null && String(value) !== ''));
}

export async function answerDomainSearch({ ports, searcher }: Services, context: Context<Env>): Promise<Response> {
  const given = context.req.param('domain') ?? '';
  const domain = hostName.safeParse(given).data ?? given;
  const site = await admit(ports.table, context, { domain }, `Domain ${clip(given, 255)} not found`);
  if (site === undefined) return context.body(null, 204);
  const query = context.req.query();
  const params = {
    q: query.q?.trim() ? query.q : '*',
    page: countOr(query.page, 1),
    resultsperpage: Math.min(MAX_HITS, countOr(query.resultsperpage, 10)),
  };
  const { q, page, resultsperpage: limit } = params;
  const { total, hits } = await searchPages(searcher, site, {
    query: q,
    syntax: 'most',
    limit,
    offset: (page - 1) * limit,
  });
  return context.json({ params, totalresults: total, results: hits.map((hit) => resultOf(site, hit)) });
}
