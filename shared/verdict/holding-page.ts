import { literal } from '../query/sql.ts';

const PHRASES = [
  '(?:site )?(?:down for |under |in |scheduled )?maintenance(?: mode)?|wartungsmodus',
  'under construction|coming soon|(?:we.ll )?(?:be )?(?:right )?back soon',
  'just a moment|access denied|attention required|checking your browser',
  'welcome to nginx|it works|apache2? .{0,20}default page|account suspended',
  '(?:database|fatal|application|internal server) error|error establishing a database connection',
  'service (?:temporarily )?unavailable|something went wrong',
].join('|');
const WHOLE_PART = literal(`(?i)^(?:.{0,40}[|:–—-] )?(?:${PHRASES})[.!…]*(?:$| ?[|:–—-])`);

/** For a row of `pages`: it stands in for the real page, and says so in its title or heading. */
export const IS_HOLDING_PAGE = `(word_count < 150 AND (regexp_matches(title, ${WHOLE_PART}) OR regexp_matches(h1, ${WHOLE_PART})))`;
