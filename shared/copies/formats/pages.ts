/** The few pages that a copy has of its own. */
import { xmlText } from '../../text/xml.ts';

const MAX_LISTED = 1000;

export function plainPage(title: string, body: string, head = ''): string {
  return `<!doctype html>\n<meta charset="utf-8">\n<title>${xmlText(title)}</title>\n${head}${body}\n`;
}

export function forwardingPage(href: string): string {
  const target = xmlText(href);
  const refresh = `<meta http-equiv="refresh" content="0; url=${target}">\n`;
  return plainPage('Moved', `<p>This page is at <a href="${target}">${target}</a>.</p>`, refresh);
}

/** In the place of a home page that was not stored. */
export function listingPage(homeUrl: string, hrefs: ReadonlyMap<string, string>, head = ''): string {
  const items = [...hrefs.keys()]
    .sort()
    .slice(0, MAX_LISTED)
    .map((url) => `<li><a href="${xmlText(hrefs.get(url) as string)}">${xmlText(url)}</a></li>\n`);
  const title = `A copy of ${new URL(homeUrl).host}`;
  return plainPage(title, `<h1>${xmlText(title)}</h1>\n<ul>\n${items.join('')}</ul>`, head);
}
