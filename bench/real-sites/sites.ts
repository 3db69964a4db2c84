import { dokuwiki } from './dokuwiki/site.ts';
import { react } from './react/site.ts';
import type { RealSite } from './site.ts';
import { starlight } from './starlight/site.ts';
import { wordpress } from './wordpress/site.ts';

const SITES = [wordpress, dokuwiki, starlight, react];

/** With no names, it returns every site. */
export function sitesNamed(names: readonly string[]): RealSite[] {
  if (names.length === 0) return SITES;
  return names.map((name) => {
    const site = SITES.find((one) => one.name === name);
    if (!site) throw new Error(`There is no site ${name}. They are ${SITES.map((one) => one.name).join(', ')}.`);
    return site;
  });
}
