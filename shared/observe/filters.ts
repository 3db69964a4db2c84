import * as z from 'zod';

/** A larger count is of milliseconds: as seconds it would be past the year 5000. */
const MAX_SECONDS = 1e11;
const ISO = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+ -]\d\d:?\d\d)?)?$/i;

/** Epoch seconds or milliseconds, or an ISO 8601 time, which is in UTC unless it says otherwise. Gives milliseconds. */
export const moment = z.string().transform((text, context) => {
  if (/^\d{1,16}(?:\.\d+)?$/.test(text)) return Math.round(Number(text) * (Number(text) < MAX_SECONDS ? 1000 : 1));
  const [, day, time = '00:00', zone = 'Z'] = ISO.exec(text) ?? [];
  // In a query string, a plus that was not escaped arrives as a space.
  const parsed = Date.parse(`${day}T${time}${zone.replace(' ', '+').toUpperCase()}`);
  // `Date` would take 30 February for a day in March.
  if (Number.isNaN(parsed) || new Date(`${day}T00:00Z`).toISOString().slice(0, 10) !== day)
    context.addIssue('must be epoch seconds or milliseconds, or a time such as 2026-03-01T09:30:00Z');
  return parsed;
});

/** A host's name, with a port or for any. It is not `hostName`, since a default port must not be dropped. */
export const hostFilter = z.string().transform((text, context) => {
  const url = /^[^/?#@\s]+$/.test(text) ? URL.parse(`http://${text}`) : null;
  if (url === null) context.addIssue('must be a host name, such as www.example.com');
  return url === null ? text : url.hostname + (/:\d+$/.exec(text)?.[0] ?? '');
});

export function isOnHost(url: string | null, host: string | undefined): boolean {
  if (host === undefined || url === null) return host === undefined;
  const { hostname, port, protocol } = new URL(url);
  return host === hostname || host === `${hostname}:${port || (protocol === 'https:' ? 443 : 80)}`;
}
