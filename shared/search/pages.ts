import type { Crawl } from '../crawl/record.ts';
import { Refusal } from '../errors.ts';
import { searchDomainOf, withoutWww } from '../projects/search-settings.ts';
import { Evaluation } from './evaluate.ts';
import { excerptsOf, type Mark, opening } from './excerpts.ts';
import { type Attribute, type Column, idOf, type StoredAttributes } from './fields.ts';
import type { SearchIndex } from './index/reader.ts';
import { type CrossLinks, crossLinksOf, looseHost } from './neighbours.ts';
import { allOf, type Query } from './query.ts';
import { best, favouringPhrase, MAX_OFFSET, matchingRows } from './ranking.ts';
import type { Searcher } from './searcher.ts';
import type { Site } from './site.ts';
import { showingFaults } from './syntax/faults.ts';
import { parseQuery } from './syntax/parser.ts';
import { SYNTAXES } from './syntax/syntaxes.ts';
import type { Scores } from './text-scores.ts';

export const MAX_HITS = 100;
const MAX_LISTED_LINKS = 100;
const EXCERPT = { count: 1, radius: 80 };

export interface PageSearch {
  readonly query: string;
  /** Of several words, `any` needs one, and `most` two. */
  readonly syntax: 'any' | 'most';
  readonly language?: string;
  readonly limit: number;
  readonly offset: number;
}

/** What a page lacks is empty or null. */
export interface PageHit {
  readonly id: number;
  readonly url: string;
  readonly score: number;
  readonly title: string;
  readonly description: string;
  readonly h1: string;
  readonly author: string;
  readonly tags: readonly string[];
  readonly language: string | null;
  readonly lang: string;
  readonly pageType: string | null;
  readonly modifiedAt: number | null;
  readonly publishedAt: number | null;
  readonly isHome: boolean;
  readonly hasAdverts: boolean;
  readonly inlinks: readonly string[];
  readonly outlinks: readonly string[];
  /** Plain and matched text in turn. If nothing that it shows matches, it is just the start of that. */
  readonly excerpt: readonly string[];
}

export interface PageHits {
  readonly total: number;
  readonly hits: readonly PageHit[];
  readonly isPartial: boolean;
}

interface View {
  readonly site: Site;
  readonly crawl: Crawl;
  readonly index: SearchIndex;
  readonly links: CrossLinks;
}

/** Searches the HTML pages that answered 2xx in `crawl`, which by default is the site's last finished one. */
export async function searchPages(
  searcher: Searcher,
  site: Site,
  search: PageSearch,
  given?: Crawl,
): Promise<PageHits> {
  const { query: text, syntax, language, limit, offset } = search;
  if (offset > MAX_OFFSET) throw new Refusal('invalid', 'Only the first 10,000 results can be paged through.');
  const parsed = showingFaults(text, () => parseQuery(text, SYNTAXES[syntax]));
  const inLanguage: Query[] = language
    ? [{ kind: 'attribute', name: 'language', test: { like: language.toLowerCase().replace('_', '-') } }]
    : [];
  const crawl = await (given ? searcher.indexed(given) : searcher.current(site.project, site.audience));
  if (crawl === undefined) return { total: 0, hits: [], isPartial: false };
  const index = await searcher.open(crawl);
  const view = { site, crawl, index, links: await crossLinksOf(searcher.ports.blobs, site, crawl.id, index) };
  using _turn = await searcher.turn(`${site.audience} ${site.project.ownerId}`);
  const evaluation = new Evaluation(index, (name) => columnOf(view, name));
  const scores = showingFaults(text, () => evaluation.scores(allOf([favouringPhrase(parsed), ...inLanguage])));
  const isShown = index.column(site.audience === 'public' ? 'is_public' : 'is_page');
  const rows = matchingRows(scores, isShown);
  boost(view, rows, scores);
  return {
    total: rows.length,
    hits: best(rows, scores, offset + limit)
      .slice(offset)
      .map((row) => hitOf(view, row, scores[row] as number, evaluation.marks)),
    isPartial: crawl.index?.isPartial ?? false,
  };
}

function linkingDomains({ inward }: CrossLinks, row: number): number {
  return inward.has(row) ? new Set(inward.get(row)?.map(looseHost)).size : 0;
}

/** A query of filters alone scores nothing, and its hits then start from 1. */
function boost({ site, index, links }: View, rows: Int32Array, scores: Scores): void {
  const hasAdverts = index.column('contains_adverts');
  const start = rows.some((row) => scores[row] !== 0) ? 0 : 1;
  const trust = site.isVerified ? 1.1 : 1;
  for (let at = 0; at < rows.length; at++) {
    const row = rows[at] as number;
    scores[row] = (start + (scores[row] as number)) * (hasAdverts[row] ? trust / 2 : trust);
  }
  for (const row of links.inward.keys())
    (scores[row] as number) *= 1 + Math.log10(1 + 1.8 * linkingDomains(links, row));
}

function columnOf({ site: { project, isVerified }, index, links }: View, name: Attribute): Column {
  const domain = withoutWww(searchDomainOf(project));
  const domains = [domain, `www.${domain}`];
  const ofSite: Partial<Record<Attribute, Column>> = {
    domain: () => domains,
    owner_verified: () => isVerified,
    date_domain_added: (row) => (index.attribute('is_home', row) ? project.createdAt : null),
    indexed_inlinks: (row) => links.inward.get(row),
    indexed_outlinks: (row) => links.outward.get(row),
    indexed_inlinks_count: (row) => links.inward.get(row)?.length ?? 0,
    indexed_inlink_domains_count: (row) => linkingDomains(links, row),
  };
  if (ofSite[name] !== undefined) return ofSite[name];
  const values = index.column(name as keyof StoredAttributes);
  return (row) => values[row];
}

function hitOf({ crawl, index, links }: View, row: number, score: number, marks: readonly Mark[]): PageHit {
  const { details, text: readText } = index.document(row);
  const { title = '', description = '', h1 = '', author = '', tags = [], lang = '' } = details;
  const text = readText();
  const excerptIn = (part: string): string[] | undefined => excerptsOf(part, marks, EXCERPT)[0];
  return {
    id: idOf(crawl.id, row),
    url: index.attribute('url', row),
    score: Number(score.toPrecision(5)),
    title,
    description,
    h1,
    author,
    tags,
    language: index.attribute('language', row)[0] ?? null,
    lang,
    pageType: index.attribute('page_type', row),
    modifiedAt: index.attribute('page_last_modified', row),
    publishedAt: index.attribute('published_date', row),
    isHome: index.attribute('is_home', row),
    hasAdverts: index.attribute('contains_adverts', row),
    inlinks: links.inward.get(row)?.slice(0, MAX_LISTED_LINKS) ?? [],
    outlinks: links.outward.get(row)?.slice(0, MAX_LISTED_LINKS) ?? [],
    excerpt: excerptIn(text) ??
      excerptIn(description) ??
      excerptIn(title) ?? [opening(text || description, 2 * EXCERPT.radius)],
  };
}
