import { unescape as decode } from 'node:querystring';
import type { CrawlConfig } from '../crawl/config.ts';

type QuerySettings = Pick<CrawlConfig, 'query_params_list' | 'whitelist_params_mode'>;

/** They say where a visitor came from, and choose no page. */
export const TRACKING_PARAMETERS =
  'utm_*,gclid,gclsrc,dclid,gbraid,wbraid,fbclid,msclkid,twclid,ttclid,yclid,igshid,li_fat_id,mc_cid,mc_eid,mkt_tok,_ga,_gl,_hsenc,_hsmi';

/** Whether the filter could make two pages one, and so hide the links of one of them. */
export function mayMergePages(config: QuerySettings): boolean {
  return config.whitelist_params_mode || config.query_params_list !== TRACKING_PARAMETERS;
}

/** Takes parameters out of a URL, and leaves the others as they were written. `*` in a name stands for any ending. */
export function filterQuery(url: string, { query_params_list, whitelist_params_mode }: QuerySettings): string {
  const [, path, query, hash] = /^([^?#]*)\?([^#]*)(.*)$/.exec(url) ?? [];
  if (query === undefined) return url;
  const names = query_params_list.split(',').map((name) => name.trim());
  const isListed = (key: string): boolean =>
    names.some((name) => (name.endsWith('*') ? key.startsWith(name.slice(0, -1)) : key === name));
  const kept = query
    .split('&')
    .filter((pair) => pair !== '' && isListed(decode(pair.split('=')[0] ?? '')) === whitelist_params_mode);
  return `${path}${kept.length > 0 ? '?' : ''}${kept.join('&')}${hash}`;
}
