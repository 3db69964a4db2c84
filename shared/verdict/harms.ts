/** The faults that can ruin a whole site, and how each is said. */
import { IS_HOLDING_PAGE } from './holding-page.ts';
import { CANONICAL_FIELDS, LOST_TO_CANONICAL } from './lost-canonicals.ts';

export interface Harm {
  readonly rule: string;
  /** `lost` keeps a page out of search. `hindered` leaves it in, where it is hard to find. */
  readonly effect: 'lost' | 'hindered';
  /** Which of the rule's findings do so, if not all: SQL over `url`, `target` and `details`. */
  readonly where?: string;
  /** Follows "18 of its 21 pages", and "its home page". `details` are those of one finding. */
  readonly says: (details: string) => readonly [ofSeveral: string, ofOne: string];
  /** Who is kept out, if it is not the page that cannot be indexed. */
  readonly shutsOut?: (details: string) => string;
}

/** What the conditions and `measureDamage` read of `pages`. */
export const HARM_FIELDS = `${CANONICAL_FIELDS} word_count is_app_shell raw_word_count indexable`;

/** The details of a `blocked_by_robots` that is no fault of the site's. */
export const CLOSED_TO_CRAWL = 'It is closed to this crawl, and open to Googlebot';

const pagesWhere = (condition: string): string => `url IN (SELECT url FROM pages WHERE ${condition})`;

const NEEDS_THE_SCRIPT = `starts_with(details, 'The script ') AND ${pagesWhere('is_app_shell OR raw_word_count * 5 < word_count')}`;
const COPIES_HOME = pagesWhere(`url NOT IN (SELECT url FROM intent WHERE is_home)
  AND content_hash IN (SELECT content_hash FROM pages JOIN intent USING (url) WHERE is_home AND word_count >= 50)`);

function lost(rule: string, ofSeveral: string, ofOne: string, more: Partial<Harm> = {}): Harm {
  return { rule, effect: 'lost', says: () => [ofSeveral, ofOne], ...more };
}

function enginesIn(details: string): string {
  const names = [/Googlebot/.test(details) && 'Google', /Bingbot/.test(details) && 'Bing'];
  return names.filter(Boolean).join(' and ');
}

/** Where several keep as many pages out, the one that comes first here is named. */
export const HARMS: readonly Harm[] = [
  lost('blocked_for_search_engines', '', '', {
    where: `target IS NULL OR ${NEEDS_THE_SCRIPT}`,
    says: (details) =>
      details.startsWith('The script ')
        ? ['need a script that robots.txt blocks', 'needs a script that robots.txt blocks']
        : details.includes('robots.txt')
          ? ['are closed by robots.txt', 'is closed by robots.txt']
          : ['are marked noindex for it', 'is marked noindex for it'],
    shutsOut: enginesIn,
  }),
  lost('blocked_by_robots', 'are closed by robots.txt', 'is closed by robots.txt', {
    where: `details <> '${CLOSED_TO_CRAWL}'`,
    shutsOut: () => 'Search engines',
  }),
  lost('resource_blocked_by_robots', 'need a script that robots.txt blocks', 'needs a script that robots.txt blocks', {
    where: NEEDS_THE_SCRIPT,
  }),
  lost('noindex', 'are marked noindex', 'is marked noindex'),
  lost('server_error', 'answer with a server error', 'answers with a server error'),
  lost('client_error', 'answer with an error such as 404', 'answers with an error such as 404'),
  lost('tls_error', 'have no valid certificate', 'has no valid certificate'),
  lost('redirect_loop', 'redirect in a loop', 'redirects in a loop'),
  lost('redirect_to_error', 'redirect to an error', 'redirects to an error'),
  lost('mass_redirect', 'redirect to an unrelated page', 'redirects to an unrelated page'),
  lost('redirect_needs_cookies', 'redirect without end unless they get a cookie', 'redirects until it gets a cookie', {
    // The crawl has kept the start URL's cookie since, so it cannot tell whether the site lets a crawler in without it.
    where: 'url NOT IN (SELECT url FROM intent WHERE is_home)',
  }),
  lost('canonical_to_home', 'name the home page as their canonical', 'names another page as its canonical'),
  lost('canonical_to_error', 'name a broken page as their canonical', 'names a broken page as its canonical'),
  lost('canonical_to_noindex', 'have a canonical that cannot be indexed', 'has a canonical that cannot be indexed'),
  lost('canonicalised', '', '', {
    where: `url IN (${LOST_TO_CANONICAL})`,
    says(details) {
      const example = `, such as ${details.replace('Its canonical is ', '')}`;
      return [`name another page as their canonical${example}`, 'names another page as its canonical'];
    },
  }),
  lost('soft_404', 'show a "not found" page', 'shows a "not found" page'),
  lost('empty_page', 'are blank', 'is blank', { where: pagesWhere('title IS NULL OR raw_word_count IS NOT NULL') }),
  lost(
    'duplicate_content',
    'show the home page or an error message in the place of their own content',
    'shows an error message',
    { where: `${COPIES_HOME} OR ${pagesWhere(IS_HOLDING_PAGE)}` },
  ),
  { rule: 'orphan_page', effect: 'hindered', says: () => ['cannot be reached by any link', 'has no link to it'] },
  {
    rule: 'only_nofollow_inlinks',
    effect: 'hindered',
    says: () => ['have only nofollow links', 'has only nofollow links'],
  },
  {
    rule: 'nofollow',
    effect: 'hindered',
    says: () => ['tell search engines to follow no link', 'tells search engines to follow no link'],
  },
];
