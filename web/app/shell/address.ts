import { useMemo } from 'react';
import { useLocation } from 'wouter';
import { useSearch } from 'wouter/use-browser-location';

type Changes = Readonly<Record<string, string | readonly string[] | undefined>>;

/** Not wouter's own hook, which unescapes twice and so would alter a crawled URL that holds a `%`. */
export function useParameters(): URLSearchParams {
  const search = useSearch();
  return useMemo(() => new URLSearchParams(search), [search]);
}

/** `path` with a query. An empty value leaves its name out. */
export function addressOf(path: string, changes: Changes, base?: URLSearchParams): string {
  const parameters = new URLSearchParams(base);
  for (const [name, value] of Object.entries(changes)) {
    parameters.delete(name);
    for (const item of [value || []].flat()) parameters.append(name, item);
  }
  // These need no escape in a query, and a link that is passed on reads better without.
  const query = String(parameters).replace(/%(?:3A|2C|2F)/g, decodeURIComponent);
  return query ? `${path}?${query}` : path;
}

/** Goes to this screen with some of its query changed. */
export function useAmend(): (changes: Changes, options?: { replace?: boolean }) => void {
  const [path, navigate] = useLocation();
  return (changes, options) => navigate(addressOf(path, changes, new URLSearchParams(location.search)), options);
}

/** What tells one screen from another. The rest of the query is a screen's own state. */
export function placeOf(path: string, parameters: URLSearchParams): string {
  return `${path} ${parameters.get('url')}`;
}
