/** A candidate's URL runs to the next whitespace, so it may hold commas. Its descriptors run to the next comma. */
const URL_TOKEN = /[^\t\n\f\r ,][^\t\n\f\r ]*/g;
const DESCRIPTORS = /(?:\([^)]*\)?|[^,(]+)*/y;

/** https://html.spec.whatwg.org/multipage/images.html#parsing-a-srcset-attribute */
export function srcsetUrls(srcset: string, starts?: number[]): string[] {
  const urls: string[] = [];
  URL_TOKEN.lastIndex = 0;
  for (let match = URL_TOKEN.exec(srcset); match !== null; match = URL_TOKEN.exec(srcset)) {
    const [token] = match;
    let end = token.length;
    while (token[end - 1] === ',') end--;
    urls.push(token.slice(0, end));
    starts?.push(match.index);
    if (end === token.length) {
      DESCRIPTORS.lastIndex = URL_TOKEN.lastIndex;
      DESCRIPTORS.test(srcset);
      URL_TOKEN.lastIndex = DESCRIPTORS.lastIndex;
    }
  }
  return urls;
}

/** The same list with other URLs. */
export function replaceSrcset(srcset: string, replace: (href: string) => string): string {
  const starts: number[] = [];
  let result = '';
  let done = 0;
  for (const [at, href] of srcsetUrls(srcset, starts).entries()) {
    result += srcset.slice(done, starts[at]) + replace(href);
    done = (starts[at] as number) + href.length;
  }
  return result + srcset.slice(done);
}
