import type { SECURITY_HEADERS } from '../../extract/answer.ts';
import { literals } from '../../query/sql.ts';
import { EMBEDDED, each, eachItem, eachOwnLink, HOME, isInsecure, isLoopback } from '../findings.ts';
import { type Rule, tunable } from '../rule.ts';

const IS_SECURE = `starts_with(url, 'https:') AND NOT ${isLoopback('url')}`;

function lacks(header: (typeof SECURITY_HEADERS)[number]): string {
  return `list_contains(security_headers, '${header}') IS NOT TRUE`;
}

const LACKING = `concat_ws(', ', if(${lacks('x-content-type-options')}, 'X-Content-Type-Options', NULL),
  if(${lacks('content-security-policy')}, 'Content-Security-Policy', NULL))`;

export const SECURITY_RULES: Rule[] = [
  {
    id: 'page_on_http',
    category: 'security',
    severity: 'warning',
    title: 'Page is served over http',
    why: 'Anyone on the way can read or change it. Browsers mark it as not secure, and search engines prefer https.',
    fix: 'Serve it over https, and redirect http there.',
    weight: 2,
    isOneFix: true,
    findings: each('html_pages', {
      where: `${isInsecure('url')} AND (starts_with(${HOME}, 'https:') OR url IN (SELECT url FROM host_pages))`,
      details: `if(starts_with(${HOME}, 'https:'), 'It answers without a redirect to https', 'The whole site is on http')`,
    }),
  },
  {
    id: 'mixed_content',
    category: 'security',
    severity: 'error',
    title: 'Secure page loads something over http',
    why: 'Browsers block such scripts, styles and frames, and may drop such images.',
    fix: 'Load it over https.',
    findings: eachOwnLink({
      where: `type IN ${literals([...EMBEDDED, 'frame'])} AND starts_with(origin, 'https:') AND ${isInsecure('target')}`,
      details: `'Loads the ' || type || ' ' || target`,
    }),
  },
  {
    id: 'insecure_form',
    category: 'security',
    severity: 'error',
    title: 'Form is sent over http',
    why: 'What people type can be read on the way, and browsers warn them before they send it.',
    fix: 'Send the form to an https URL, from an https page.',
    findings: eachItem('insecure_forms', `'A form is sent to ' || target`, isInsecure('target')),
  },
  {
    id: 'missing_hsts',
    category: 'security',
    severity: 'info',
    title: 'Site does not insist on https',
    why: 'Each visit that starts with the bare name goes over http first, where it can be diverted.',
    fix: 'Send Strict-Transport-Security with a max-age of a year.',
    findings: each('host_pages', {
      where: `${IS_SECURE} AND ${lacks('strict-transport-security')}`,
      details: `'No Strict-Transport-Security header'`,
    }),
  },
  {
    id: 'missing_security_headers',
    category: 'security',
    severity: 'info',
    title: 'Site lacks common security headers',
    why: 'They limit what an injected script can do, and keep the site out of hostile frames.',
    fix: 'Send X-Content-Type-Options: nosniff, and a Content-Security-Policy with frame-ancestors.',
    isTaste: true,
    findings: each('host_pages', { where: `${LACKING} <> ''`, details: `'Lacks ' || ${LACKING}` }),
  },
  tunable(
    14,
    'days',
    (days) => ({
      id: 'certificate_expiring',
      category: 'security',
      severity: 'warning',
      title: `Certificate expires within ${days} days`,
      why: 'From that day on, browsers show a full-page warning in the place of the site.',
      fix: 'Renew it, and find out why that did not happen by itself.',
      weight: 2,
      findings: each('host_pages', {
        where: `${IS_SECURE} AND epoch(certificate_expiry) - epoch(fetch_date) < ${days} * 86400`,
        details: `'It is valid until ' || strftime(certificate_expiry, '%Y-%m-%d %H:%M UTC')`,
      }),
    }),
    [0, 3650],
  ),
];
