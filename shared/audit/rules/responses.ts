import { FAILED_STATUSES } from '../../crawl/fetch-status.ts';
import { literals } from '../../query/sql.ts';
import { IS_OPTIONAL, wasPutOff, wasThrottled } from '../excuses.ts';
import { EMBEDDED, each, eachLink, HOME, kilobytes } from '../findings.ts';
import { isGone } from '../outcomes.ts';
import type { Rule } from '../rule.ts';

const ANSWER = `'Answers ' || status_code ||
  CASE nb_inlinks WHEN 0 THEN '' WHEN 1 THEN '; 1 link leads here' ELSE format('; {:,} links lead here', nb_inlinks) END`;

const THING = '(page|file|article|product|content|post|url|seite|p[aá]gina|страница)';
const CANNOT = '(can.?t|cannot|could ?n.?t|could not)';
const NOT_FOUND = [
  '(error )?404( error)?',
  '(nothing|not) found|nicht gefunden',
  `((the|this|that|die|la) )?${THING}( you.{5,25})?( was| is)? (not found|${CANNOT} be found|does ?n.?t exist|does not exist)`,
  `((the|this|that) )?${THING} (no longer exists|is no longer available|isn.t available)`,
  `we ${CANNOT} find (the|this|that) ${THING}( you.{5,25})?`,
  `${THING} (nicht gefunden|introuvable|non trouvée|no encontrada|não encontrada|non trovata|niet gevonden|не найдена)`,
].join('|');
/** A whole part of the text, so that an article about such errors is not taken for one. */
const isNotFound = (text: string): string =>
  String.raw`regexp_matches(${text}, '(?i)(^|[|:,!–—·-] )((error )?404\W*)?(${NOT_FOUND})[.!]?($| [|–—·-])')`;
const HEADING = 'coalesce(h1, h2[1])';
const SAYS_NOT_FOUND = `(word_count < 300 AND (${isNotFound('title')} OR ${isNotFound(HEADING)}))`;
/** Where every URL gives the home page, as in an app that has not been rendered, nothing can be told. */
const IS_CATCH_ALL = `content_hash IN (
  SELECT content_hash FROM probes WHERE is_unknown EXCEPT SELECT content_hash FROM pages WHERE url = ${HOME})`;
const IS_MISTYPED = `status_code = 200 AND size_bytes > 0
  AND (content_type = 'text/html' OR type = 'style' AND content_type <> 'text/css')`;

export const RESPONSE_RULES: Rule[] = [
  {
    id: 'client_error',
    category: 'responses',
    severity: 'error',
    title: 'Page answers with a 4xx error',
    why: 'Visitors who follow a link here meet an error, and search engines drop the URL with all that links gave it.',
    fix: 'Restore the page, or redirect it to its closest successor. If it is gone for good, remove the links to it.',
    followsFrom: ['broken_internal_link', 'redirect_to_error', 'canonical_to_error', 'hreflang_to_error'],
    findings: each('pages', {
      where: `status_code < 500 AND ${isGone('status_code')} AND bot_challenge IS NULL`,
      details: ANSWER,
    }),
  },
  {
    id: 'server_error',
    category: 'responses',
    severity: 'error',
    title: 'Page answers with a 5xx error',
    why: 'The server failed to make the page. Search engines slow their crawling, and drop URLs that keep failing.',
    fix: "Look in the server's error log at the time of the crawl. If it fails only under load, crawl again more slowly.",
    weight: 1.5,
    followsFrom: ['broken_internal_link', 'redirect_to_error', 'canonical_to_error', 'hreflang_to_error'],
    quietWhen: wasPutOff('url'),
    findings: each('pages', { where: 'status_code >= 500 AND bot_challenge IS NULL', details: ANSWER }),
  },
  {
    id: 'fetch_failed',
    category: 'responses',
    severity: 'error',
    title: 'Page gives no answer',
    why: 'The request ended without a usable reply, so neither a visitor nor a search engine gets the page.',
    fix: 'Open the URL yourself. The cause shown says where to look: DNS, the connection or the server.',
    followsFrom: ['broken_internal_link', 'redirect_to_error', 'canonical_to_error', 'hreflang_to_error'],
    findings: each('pages', {
      where: `fetch_status IN ${literals(FAILED_STATUSES)} AND fetch_status <> 'tls'`,
      details: 'fetch_error',
    }),
  },
  {
    id: 'access_denied',
    category: 'responses',
    severity: 'warning',
    title: 'Page refuses access',
    why: 'Search engines have no login, so they cannot index the page, and a visitor may be turned away too.',
    fix: 'If it is public, find the rule or firewall that refuses it. If it is private, mark the links to it nofollow.',
    foldWhen: IS_OPTIONAL,
    findings: each('pages', { where: 'status_code IN (401, 403) AND bot_challenge IS NULL', details: ANSWER }),
  },
  {
    id: 'throttled',
    category: 'responses',
    severity: 'warning',
    title: 'Page turned the crawler away as a bot',
    why: 'The page could not be audited, and a filter that stops this crawler may stop search engines too.',
    fix: 'Let the crawler through the rate limit or bot filter, or crawl more slowly. Check that Googlebot gets in.',
    findings: each('pages', {
      where: wasThrottled('url'),
      details: `'Answers ' || status_code || coalesce(', with a challenge by ' || bot_challenge, '')`,
    }),
  },
  {
    id: 'tls_error',
    category: 'responses',
    severity: 'error',
    title: 'Secure connection fails',
    why: 'Browsers show a full-page warning in the place of the site, and search engines do not fetch it.',
    fix: "Install a certificate that is in date, names this host and comes with its issuer's chain.",
    weight: 1.5,
    followsFrom: ['broken_internal_link', 'redirect_to_error', 'canonical_to_error', 'hreflang_to_error'],
    findings: each('pages', { where: `fetch_status = 'tls'`, details: 'fetch_error' }),
  },
  {
    id: 'soft_404',
    category: 'responses',
    severity: 'warning',
    title: 'Page says "not found", but answers 200',
    why: 'Search engines waste visits on it, and nothing tells you that the links to it are broken.',
    fix: 'Answer 404 or 410 for what does not exist, with the same friendly page.',
    weight: 2,
    isAboutContent: true,
    findings: each('html_pages', {
      where: `${SAYS_NOT_FOUND} OR ${IS_CATCH_ALL}`,
      details: `if(${SAYS_NOT_FOUND}, 'It says "' || if(${isNotFound('title')}, title, ${HEADING}) || '"', 'It shows the same as a URL that does not exist')`,
    }),
  },
  {
    id: 'content_type_mismatch',
    category: 'responses',
    severity: 'warning',
    title: 'Content-Type does not fit the content',
    why: 'Browsers and search engines go by the header, so they show source code or rubbish, or refuse a script or style sheet.',
    fix: "Send the file's real type. A script or image that comes as HTML is often a missing file, answered by a catch-all page.",
    followsFrom: ['broken_resource'],
    findings: `${each('pages', { where: `sniffed_type IS NOT NULL AND coalesce(url_ext, '') NOT IN ('txt', 'md')`, details: `'Is sent as ' || content_type || ', but is ' || sniffed_type` })}
      UNION ALL ${eachLink(EMBEDDED, 'resources', { where: IS_MISTYPED, details: `'The ' || type || ' ' || url || ' is sent as ' || content_type` })}`,
  },
  {
    id: 'unknown_url_answers_200',
    category: 'responses',
    severity: 'warning',
    title: 'Site does not answer 404 for an unknown URL',
    why: 'Any mistyped link becomes a page to index, and broken links cannot be told from good ones.',
    fix: 'Have the server answer 404 for a path that it does not know.',
    needs: 'probes',
    weight: 1.5,
    findings: `SELECT home_url AS url, NULL AS target,
        url || ' ' || coalesce('redirects to ' || redirect_location, 'answers ' || status_code) AS details
      FROM probes, crawl WHERE is_unknown AND (status_code = 200 OR redirect_location = home_url)`,
  },
  {
    id: 'body_truncated',
    category: 'responses',
    severity: 'warning',
    title: 'Page is too large or damaged to be read whole',
    why: 'Search engines stop reading long before this size, so they miss the text and links at the end.',
    fix: 'Split the page, or move inline data and images out to files. If it is small, check its compression.',
    findings: each('pages', {
      where: 'body_truncated AND parsed_html',
      details: `'Only the start of it was read; it has ' || ${kilobytes('size_bytes')} || ' or more'`,
    }),
  },
];
