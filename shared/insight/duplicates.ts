import * as z from 'zod';
import { Coverage } from './coverage.ts';
import { fitting, jsonBytes, kept, MAX_REPLY_BYTES, type Reading } from './reading.ts';

const MAX_GROUPS = 1000;
const MAX_MEMBERS = 100;
/** As in the audit's findings. Pages whose sketches agree throughout still differ somewhere. */
const MAX_NEAR_SIMILARITY = 0.99;

const Member = z.object({ url: z.string(), indexable: z.boolean(), canonical: z.string().nullable() });
const Group = z.object({
  id: z.string().describe("Its pages' `content_hash`, or for near duplicates their id in `clusters`."),
  similarity: z.number().describe('From 0 to 1. Of near duplicates, the least that a member has.'),
  count: z.number(),
  urls: z.array(z.string()).describe(`The first ${MAX_MEMBERS}.`),
});
const ExactGroup = Group.extend({ members: z.array(Member) });
const NearGroup = Group.extend({
  members: z.array(
    Member.extend({
      similarity: z.number().describe('To the closest page of the group.'),
      closest: z.string().nullable().describe('That page, if both are indexable.'),
    }),
  ),
});

export const DuplicateReport = z.object({
  exact: z.array(ExactGroup),
  near: z.array(NearGroup),
  totals: z.object({ exact: z.number(), near: z.number() }).describe('Of groups, listed or not.'),
  pages: Coverage,
});
export type DuplicateReport = z.infer<typeof DuplicateReport>;

/** The analysis has compared every page, so no body is read. The largest groups come first. */
export function readDuplicates(reading: Reading): Promise<DuplicateReport> {
  return kept(reading, 'duplicates', async () => {
    const { database, from } = await reading.engine.openStored(reading.crawl, 'pages');
    const list = async <Row>(id: string, isGroup: string, score: string, more = ''): Promise<[Row[], number]> => {
      const groups = `SELECT ${id} AS id, count(*) AS count, min(url) AS first FROM ${from}
        WHERE ${id} IS NOT NULL GROUP BY ALL HAVING ${isGroup}`;
      const rows = await database.jsonRows<Row>(`
        SELECT id, min(similarity) AS similarity, count, min(url, ${MAX_MEMBERS}) AS urls,
          min_by({url: url, indexable: indexable, canonical: rel_canonical ${more}}, url, ${MAX_MEMBERS}) AS members
        FROM (SELECT id, count, first, url, indexable, rel_canonical, similar_page, ${score} AS similarity
          FROM ${from} JOIN (${groups} ORDER BY count DESC, first LIMIT ${MAX_GROUPS}) ON ${id} = id)
        GROUP BY id, count, first ORDER BY count DESC, first`);
      return [fitting(rows, MAX_REPLY_BYTES / 2, jsonBytes), await database.number(`SELECT count(*) FROM (${groups})`)];
    };
    const [exact, exactTotal] = await list<z.infer<typeof ExactGroup>>('content_hash', 'count(*) > 1', '1');
    // A page's closest may be its exact copy. What counts here is the closest that is none.
    const closest = 'max(similar_page_similarity) OVER (PARTITION BY content_hash)';
    const [near, nearTotal] = await list<z.infer<typeof NearGroup>>(
      'nearduplicate_cluster',
      'min(content_hash) <> max(content_hash)',
      `least(${MAX_NEAR_SIMILARITY}, coalesce(${closest}, nearduplicate_content_similarity))`,
      ', similarity: similarity, closest: similar_page',
    );
    const total = await database.number(`SELECT count(*) FROM ${from} WHERE parsed_html`);
    return { exact, near, totals: { exact: exactTotal, near: nearTotal }, pages: { read: total, total } };
  });
}
