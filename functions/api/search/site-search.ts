import { escapeUTF8 } from 'entities/escape';
import type { Context } from 'hono';
import * as z from 'zod';
import { parseInput } from '../../../shared/input.ts';
import { MAX_HITS, searchPages } from '../../../shared/search/pages.ts';
import { MAX_OFFSET } from '../../../shared/search/ranking.ts';
import { queryNumber } from '../parameters.ts';
import type { Env, Services } from '../services.ts';
import { admit } from './admission.ts';
import { count, NO_SITE, siteIdOf } from './sites.ts';

const Query = z.object({
  q: z.string().refine((text) => text.trim() !== '', 'must not be empty'),
  lang: z
    .string()
    .regex(/^(?:[a-z]{2,3}(?:[-_][a-z\d]{1,8}){0,4})?$/i, 'must be a language code, such as en')
    .optional(),
  limit: count(20, MAX_HITS),
  offset: queryNumber(0, MAX_OFFSET).default(0),
});

export async function answerSiteSearch({ ports, searcher }: Services, context: Context<Env>): Promise<Response> {
  const site = await admit(ports.table, context, { id: siteIdOf(context) }, NO_SITE);
  if (site === undefined) return context.body(null, 204);
  const { q, lang, limit, offset } = parseInput(Query, context.req.query());
  const { total, hits } = await searchPages(searcher, site, { query: q, syntax: 'any', language: lang, limit, offset });
  return context.json({
    site_id: site.project.id,
    query: q,
    language_filter: lang || null,
    total,
    limit,
    offset,
    results: hits.map(({ id, url, title, description, h1, language, score, excerpt }) => ({
      page_id: id,
      url,
      title: title || null,
      meta_description: description || null,
      h1: h1 || null,
      language,
      relevance: score,
      snippet: escapeUTF8(excerpt.join('')),
      fragment: excerpt.map(escapeUTF8),
    })),
  });
}
