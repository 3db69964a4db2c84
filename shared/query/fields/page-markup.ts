import { SECURITY_HEADERS } from '../../extract/answer.ts';
import { TRACKERS } from '../../extract/trackers.ts';
import { type Field, many, one } from '../field.ts';

/** How a page is built and served. A list of flaws is empty on a page that has none. */
export const MARKUP_FIELDS: readonly Field[] = [
  one('template_id', 'hash', 'Equal on pages whose outer elements have the same tags and classes.'),
  one(
    'template_name',
    'string',
    'Where the pages of its template are, and how many, as in `/guides/* (140 pages)`. Empty in a crawl of score version 1.',
    // Naming a column that an earlier release did not store would fail.
    `list_extract(list_value(*COLUMNS('^template_(id|name)$')), 2)`,
  ),
  one('num_elements', 'natural', 'The number of elements.'),
  one('has_doctype', 'bool', 'Whether it starts with a doctype.'),
  one('declares_charset', 'bool', 'Whether a header, a meta tag or a byte-order mark gives its encoding.'),
  one('head_closed_by', 'string', 'What ends the head before `</head>`, such as `<div>`.'),
  many('tags_outside_head', 'string', 'Tags in the body that belong in the head.'),
  many('duplicate_ids', 'string', 'Ids that several elements have.'),
  many('blocking_scripts', 'string', 'Script files in the head that are not async, deferred or modules.'),
  many('trackers', TRACKERS, 'The analytics tools that its scripts load.'),
  many('tracking_ids', 'string', 'The Google Analytics and Tag Manager ids in those scripts.'),
  many('images_without_size', 'string', 'Images that are given no width and height.'),
  many('empty_anchors', 'string', 'The targets of links that have no text, `alt` or label.'),
  many('uncrawlable_links', 'string', 'Links that only a script can follow.'),
  many('broken_fragments', 'string', 'Links to a `#place` that their page does not have.'),
  many(
    'insecure_forms',
    'string',
    'The http URLs that its forms are sent to: from https, by POST, or with a password.',
  ),
  one('placeholder_text', 'string', 'Filler that it shows, outside code samples.'),
  one(
    'is_app_shell',
    'bool',
    'Whether it has scripts, and next to nothing else.',
    'CASE WHEN parsed_html THEN is_app_shell IS TRUE END',
  ),
  one('relative_canonical', 'string', 'A canonical that is not a full URL, as it is written.'),
  one('invalid_canonical', 'string', 'A canonical that is not a usable URL, as it is written.'),
  one('relative_hreflang', 'string', 'An alternate that is not a full URL, as it is written.'),
  one('refresh_header_url', 'string', 'Where a Refresh header leads.'),
  one('needs_cookies', 'bool', 'Whether it redirected to itself until it was shown a cookie.', 'needs_cookies IS TRUE'),
  one('bot_challenge', 'string', 'The bot filter that answered in its place.'),
  many('security_headers', SECURITY_HEADERS, 'The security headers that it has.'),
  one('certificate_expiry', 'datetime', "When the server's certificate expires.", 'epoch_ms(certificate_expires_at)'),
];
