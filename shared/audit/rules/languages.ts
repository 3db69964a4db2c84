import { isClosedToUs } from '../excuses.ts';
import { each, eachLink } from '../findings.ts';
import { IS_ERROR, OUTCOME, WHY_NOT_INDEXABLE } from '../outcomes.ts';
import type { Rule } from '../rule.ts';

const ALTERNATES = '(SELECT url, lang, unnest(hreflang_langs) AS code, unnest(hreflang_hrefs) AS href FROM pages)';
const DECLARES = 'indexable AND len(hreflang_langs) > 0';

/** Norwegian goes by its own code and by those of its two written forms. */
const primary = (tag: string): string => `regexp_replace(lower(regexp_extract(${tag}, '[A-Za-z]+')), '^n[bn]$', 'no')`;

export const LANGUAGE_RULES: Rule[] = [
  {
    id: 'hreflang_no_return_link',
    category: 'languages',
    severity: 'warning',
    title: 'Alternate does not name the page in turn',
    why: 'Search engines accept an hreflang pair only if both pages confirm it, so searchers may get the wrong language.',
    fix: 'Give every version of the page the same full set of hreflang links, itself included.',
    // A variant that is canonicalised elsewhere repeats its original's links, and nothing should point back at it.
    findings: `
      SELECT url, target || ' has no hreflang link back to this page' AS details, target FROM (
        SELECT url, unnest(hreflang_no_return) AS target FROM pages
        WHERE status_code < 300 AND canonical_evaluation IS DISTINCT FROM 'not_matching')`,
  },
  {
    id: 'missing_lang',
    category: 'languages',
    severity: 'info',
    title: 'Page does not declare its language',
    why: 'Screen readers may pronounce it wrongly, and browsers hyphenate and translate it by guesswork.',
    fix: 'Add it to the root element, as in <html lang="en">.',
    isAboutContent: true,
    followsFrom: ['empty_page', 'soft_404'],
    isOneFix: true,
    findings: each('html_pages', { where: 'lang IS NULL', details: `'No lang attribute on <html>'` }),
  },
  {
    id: 'invalid_lang',
    category: 'languages',
    severity: 'warning',
    title: 'Declared language is not a valid code',
    why: 'A code that is not understood counts as none.',
    fix: 'Write a language code, perhaps with a hyphen and a country: en, or pt-BR.',
    weight: 0.75,
    isAboutContent: true,
    findings: each('html_pages', {
      where: 'lang IN (SELECT code FROM language_codes WHERE NOT is_tag)',
      details: `'lang="' || left(lang, 50) || '"'`,
    }),
  },
  {
    id: 'hreflang_invalid_code',
    category: 'languages',
    severity: 'warning',
    title: 'hreflang has an invalid code',
    why: 'Search engines ignore that alternate.',
    fix: 'Write an ISO 639-1 language, perhaps with a hyphen and an ISO 3166-1 country. Britain is GB, and Japanese is ja.',
    findings: `SELECT url, 'Not valid: ' || string_agg(DISTINCT code, ', ' ORDER BY code) AS details, NULL AS target
      FROM ${ALTERNATES} WHERE code IN (SELECT code FROM language_codes WHERE NOT is_hreflang) GROUP BY url`,
  },
  {
    id: 'hreflang_no_self_reference',
    category: 'languages',
    severity: 'warning',
    title: 'Page is not among its own alternates',
    why: 'Each version must list itself too, or search engines may ignore the set.',
    fix: "Add an hreflang link with the page's own language and URL.",
    findings: each('pages', {
      where: `${DECLARES} AND NOT list_contains(hreflang_hrefs, url)`,
      details: `'It lists only ' || array_to_string(list_sort(list_distinct(hreflang_langs))[:10], ', ')`,
    }),
  },
  {
    id: 'hreflang_no_default',
    category: 'languages',
    severity: 'info',
    title: 'Alternates have no x-default',
    why: 'Search engines then choose for themselves what to show people of other languages.',
    fix: 'Add an x-default link to the language picker, or to the most general version.',
    isTaste: true,
    findings: each('pages', {
      where: `${DECLARES} AND NOT list_contains([lower(code) FOR code IN hreflang_langs], 'x-default')`,
      details: `'It lists only ' || array_to_string(list_sort(list_distinct(hreflang_langs))[:10], ', ')`,
    }),
  },
  {
    id: 'hreflang_conflict',
    category: 'languages',
    severity: 'warning',
    title: 'One language has several alternates',
    why: 'Search engines cannot tell which URL is meant for it.',
    fix: 'Give each code one URL. Look in both the head and the Link header.',
    findings: `SELECT url, min(details) AS details, NULL AS target FROM (
        SELECT url, lower(code) || ' leads to ' || min(href) || ' and to ' || max(href) AS details
        FROM ${ALTERNATES} GROUP BY url, lower(code) HAVING min(href) <> max(href)) GROUP BY url`,
  },
  {
    id: 'hreflang_to_error',
    category: 'languages',
    severity: 'error',
    title: 'Alternate leads to an error',
    why: 'People who search in that language are not sent to it, and the pair cannot be confirmed.',
    fix: 'Correct the URL, or remove the alternate if there is no such translation.',
    weight: 0.75,
    findings: eachLink('hreflang', 'pages', {
      where: IS_ERROR,
      details: `'Its alternate ' || url || ' ' || ${OUTCOME}`,
    }),
  },
  {
    id: 'hreflang_to_non_indexable',
    category: 'languages',
    severity: 'warning',
    title: 'Alternate cannot be indexed',
    why: 'Search engines accept only pages that they index as alternates.',
    fix: 'Name the final, canonical URL of a page that may be indexed.',
    followsFrom: [
      'noindex',
      'canonical_to_home',
      'canonical_to_error',
      'canonical_to_noindex',
      'canonical_to_redirect',
      'canonicalised',
    ],
    quietWhen: isClosedToUs('target'),
    findings: eachLink('hreflang', 'pages', {
      where: `${WHY_NOT_INDEXABLE} IS NOT NULL`,
      details: `'Its alternate ' || url || ' ' || ${WHY_NOT_INDEXABLE}`,
    }),
  },
  {
    id: 'hreflang_relative',
    category: 'languages',
    severity: 'warning',
    title: 'Alternate is not a full URL',
    why: 'Google asks for alternates with their scheme and host, and may ignore others.',
    fix: 'Write each with its scheme and host.',
    findings: each('pages', { where: 'relative_hreflang IS NOT NULL', details: `'Written as ' || relative_hreflang` }),
  },
  {
    id: 'hreflang_lang_mismatch',
    category: 'languages',
    severity: 'warning',
    title: "hreflang disagrees with the page's language",
    why: 'One of the two is wrong, so some people get a page that they cannot read.',
    fix: 'Make the lang attribute, and the hreflang that names this page, say the same language.',
    findings: `SELECT url, 'lang is ' || min(lang) || ', and hreflang is ' || min(code) AS details, NULL AS target FROM ${ALTERNATES}
      WHERE href = url AND lower(code) <> 'x-default' GROUP BY url HAVING bool_and(${primary('code')} <> ${primary('lang')})`,
  },
];
