import { isMarked } from '../../verdict/marks.ts';
import { IS_OPTIONAL, TARGET_IS_OPTIONAL, wasTurnedAway } from '../excuses.ts';
import { each, eachItem, eachLink, eachOwnLink, firstOf, isLoopback } from '../findings.ts';
import { ENDS_BROKEN, FINAL_OUTCOME, IS_BROKEN, OUTCOME, WHY_NOT_INDEXABLE } from '../outcomes.ts';
import type { Rule } from '../rule.ts';

const GENERIC_ANCHORS =
  `click here, click, here, this, this page, this link, link, more, read more, learn more, see more,
  find out more, more info, more information, hier, hier klicken, mehr, mehr erfahren, weiterlesen, ici, cliquez ici,
  en savoir plus, lire la suite, aquí, haz clic aquí, leer más, clicca qui, leggi di più, clique aqui, leia mais, klik hier,
  lees meer`.split(/,\s+/);
const UNCRAWLABLE =
  'list_concat(list_filter(invalid_links, lambda one: one IS DISTINCT FROM invalid_canonical), uncrawlable_links)';

/** As a tag that is called "link" does. */
const NAMES_ITS_TARGET = `starts_with(lower(details), '"' || regexp_extract(lower(target), '([^/]+?)(?:[.]html?|/)?$', 1) || '"')`;

const lettersOf = (text: string): string => `regexp_replace(lower(${text}), '[^a-z0-9]', '', 'g')`;
/** The visitor lands at the top of the page, which is where its title is. */
const NAMES_THE_TITLE = `split_part(target, '#', 1) || '#' || nullif(${lettersOf("split_part(target, '#', 2)")}, '')
  IN (SELECT url || '#' || ${lettersOf('h1')} FROM pages)`;

const hostOf = (url: string): string => `regexp_extract(${url}, '//([^/]*?)(:[0-9]+)?/', 1)`;

export const LINK_RULES: Rule[] = [
  {
    id: 'broken_internal_link',
    category: 'links',
    severity: 'error',
    title: 'Link leads to a broken page',
    why: 'A visitor who clicks it reaches a dead end, and the value that the link would pass on is lost.',
    fix: 'Correct the address or remove the link. If the same link is on many pages, it is in a template.',
    quietWhen: wasTurnedAway('target'),
    link: 'true',
    findings: eachLink('href', 'pages', {
      where: IS_BROKEN,
      details: `'Links to ' || url || ', which ' || ${OUTCOME}`,
    }),
  },
  {
    id: 'broken_external_link',
    category: 'links',
    severity: 'warning',
    title: 'Link leads to a broken page on another site',
    why: 'A visitor who clicks it reaches a dead end, and the page looks neglected.',
    fix: 'Link to where the content is now, or remove the link.',
    needs: 'external_links',
    link: 'true',
    findings: eachLink('href', 'external_links', {
      where: ENDS_BROKEN,
      details: `'Links to ' || url || ', which ' || ${FINAL_OUTCOME}`,
    }),
  },
  {
    id: 'link_to_redirect',
    category: 'links',
    severity: 'info',
    title: 'Link leads to a redirect',
    why: 'Each click takes an extra round trip, and the link breaks on the day that the redirect is removed.',
    fix: 'Link to the final URL.',
    followsFrom: ['redirect_loop', 'redirect_to_error', 'mass_redirect'],
    foldWhen: TARGET_IS_OPTIONAL,
    link: 'true',
    findings: eachLink('href', 'pages', {
      where: 'redirect_location IS NOT NULL',
      details: `'Links to ' || url || ', which redirects to ' || coalesce(final_redirect_location, redirect_location)`,
    }),
  },
  {
    id: 'link_to_non_indexable',
    category: 'links',
    severity: 'info',
    title: 'Link leads to a page that cannot be indexed',
    why: 'What the link passes on goes to a page that will not rank. That is as it should be for a login or a basket.',
    fix: 'Link to the canonical URL, or let the page be indexed if it should be.',
    followsFrom: [
      'noindex',
      'canonical_to_home',
      'canonical_to_error',
      'canonical_to_noindex',
      'canonical_to_redirect',
      'canonicalised',
    ],
    quietWhen: `${isMarked('target', 'is_optional')} AND target IN (SELECT url FROM pages WHERE NOT meta_robots_index)`,
    foldWhen: TARGET_IS_OPTIONAL,
    link: 'true',
    findings: eachLink(
      'href',
      'pages',
      {
        where: 'NOT meta_robots_index OR rel_canonical <> url',
        details: `'Links to ' || url || ', which ' || ${WHY_NOT_INDEXABLE}`,
      },
      'follow AND origin IN (SELECT url FROM indexable_pages)',
    ),
  },
  {
    id: 'internal_nofollow',
    category: 'links',
    severity: 'info',
    title: 'Link within the site is marked nofollow',
    why: 'The page that it leads to gets nothing from it, and no other page gets more.',
    fix: 'Remove the nofollow. To keep the target out of results, mark that page noindex.',
    foldWhen: `${IS_OPTIONAL} OR ${TARGET_IS_OPTIONAL}`,
    link: 'NOT follow',
    findings: eachOwnLink({
      where: `type = 'href' AND intern AND NOT follow AND origin <> target
        AND origin IN (SELECT url FROM pages WHERE meta_robots_follow AND internal_nofollow_outlinks > 0)`,
      details: `'Links to ' || target || ' with nofollow'`,
    }),
  },
  {
    id: 'empty_anchor',
    category: 'links',
    severity: 'info',
    title: 'Link has no text',
    why: 'Neither a screen reader nor a search engine can tell where it leads.',
    fix: 'Give it text, an image with an alt, or an aria-label.',
    isAboutContent: true,
    link: `coalesce(anchor, '') = ''`,
    findings: eachItem('empty_anchors', `'The link to ' || target || ' has no name'`),
  },
  {
    id: 'generic_anchor',
    category: 'links',
    severity: 'info',
    title: 'Link text says nothing of its target',
    why: 'Search engines learn what a page is about from the links to it, and "click here" tells them nothing.',
    fix: 'Name what the reader will find there.',
    isTaste: true,
    isAboutContent: true,
    quietWhen: NAMES_ITS_TARGET,
    link: `starts_with(details, '"' || anchor || '"')`,
    findings: eachOwnLink({
      where: `type = 'href' AND intern AND strlen(anchor) < 24 AND regexp_matches(anchor, '(?i)^(${GENERIC_ANCHORS.join('|')})[ .…!>»›→]*$')`,
      details: `'"' || anchor || '" leads to ' || target`,
    }),
  },
  {
    id: 'uncrawlable_link',
    category: 'links',
    severity: 'info',
    title: 'Link has no address that a crawler can follow',
    why: 'Search engines do not click, so a page that only this link leads to is not found.',
    fix: 'Put the URL in the href of an <a>. If it is an action and no link, use a <button>.',
    isTaste: true,
    isAboutContent: true,
    findings: each('html_pages', { where: `len(${UNCRAWLABLE}) > 0`, details: firstOf(UNCRAWLABLE) }),
  },
  {
    id: 'link_to_localhost',
    category: 'links',
    severity: 'warning',
    title: 'Link leads to localhost',
    why: 'It works only on the machine of whoever wrote it.',
    fix: 'Replace it with the public address.',
    link: 'true',
    // A link that shows its address is an example, as in a manual.
    findings: eachOwnLink({
      where: `NOT intern AND ${isLoopback('target')} AND ${hostOf('target')} <> ${hostOf('origin')}
        AND NOT (type = 'href' AND contains(anchor, ${hostOf('target')}))`,
      details: `'Names ' || target`,
    }),
  },
  {
    id: 'broken_fragment',
    category: 'links',
    severity: 'info',
    title: 'Link leads to a place that the page does not have',
    why: 'The visitor lands at the top of the page, and has to search for what was promised.',
    fix: 'Correct what follows the #, or give the element its id back.',
    link: `ends_with(findings.target, '#' || fragment)`,
    foldWhen: NAMES_THE_TITLE,
    findings: eachItem('broken_fragments', `'Links to ' || target || ', but no element has that id'`),
  },
];
