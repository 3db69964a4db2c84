/** A site of any size, with 30 links on each page, and flaws at places that its page numbers tell. */
import { mix } from '../../shared/text/hash.ts';
import type { Site } from './site.ts';

const SYLLABLES = 'ka lo mi ra ten su vo bel dan ri po nex ul fa gor si'.split(' ');
export const WORDS = Array.from({ length: 4096 }, (_, at) =>
  [0, 4, 8].map((shift) => SYLLABLES[(at >> shift) & 15]).join(''),
);
const TEN = [...Array(10).keys()];

type Kind = 'page' | 'copy' | 'redirect' | 'gone' | 'error';

/** Only pages without children have flaws, so every page can be reached. */
export function kindOf(page: number, size: number): Kind {
  if (page <= size / 10) return 'page';
  if (page % 10_000 === 55) return 'error';
  return ({ 7: 'gone', 13: 'redirect', 42: 'copy' } as const)[page % 100] ?? 'page';
}

export function pathOf(page: number): string {
  return page === 0 ? '/' : `/${WORDS[page % 50]}/${WORDS[mix(page) % 4096]}-${page}.html`;
}

/** Ten are the menu, ten its children or else its neighbours, and ten lead anywhere. */
export function linksOf(page: number, size: number): number[] {
  return [
    ...TEN,
    ...TEN.map((at) => (page * 10 + at + 1 < size ? page * 10 + at + 1 : (page + at + 1) % size)),
    ...TEN.map((at) => mix(page * 10 + at) % size),
  ];
}

export function words(seed: number, count: number): string {
  let text = '';
  for (let at = 0; at < count; at++) text += `${WORDS[mix(seed * 512 + at) % 4096]} `;
  return text;
}

function htmlOf(page: number, size: number): string {
  const links = linksOf(page, size).map(
    (to) => `<li><a href="${pathOf(to)}">${WORDS[mix(to) % 4096]} ${WORDS[to % 50]}</a></li>`,
  );
  const name = `${words(page, 4)}no. ${page}`;
  return `<!doctype html><html lang="en"><head><meta charset="utf-8"><title>${name}</title>
<meta name="description" content="${words(page, 16)}no. ${page}"></head>
<body><nav><ul>${links.slice(0, 10).join('')}</ul></nav><main><h1>${name}</h1><p>${words(page, 320)}</p></main>
<aside><ul>${links.slice(10).join('')}</ul></aside></body></html>`;
}

export const shop: Site = (path, size) => {
  const page = path === '/' ? 0 : Number(/-(\d+)\.html$/.exec(path)?.[1]);
  switch (page < size ? kindOf(page, size) : 'gone') {
    case 'gone':
      return { status: 404 };
    case 'error':
      return { status: 500 };
    case 'redirect':
      return { status: 301, location: pathOf(page + 1) };
    case 'copy':
      return { body: htmlOf(page - 1, size) };
    case 'page':
      return { body: htmlOf(page, size) };
  }
};

/** What an audit must find, worked out from the numbers alone. */
export function expectedOf(size: number): Record<string, number> {
  const kinds = { page: 0, copy: 0, redirect: 0, gone: 0, error: 0 };
  let [broken, redirected] = [0, 0];
  for (let page = 0; page < size; page++) {
    const kind = kindOf(page, size);
    kinds[kind]++;
    if (kind !== 'page' && kind !== 'copy') continue;
    for (const target of new Set(linksOf(kind === 'copy' ? page - 1 : page, size))) {
      const found = kindOf(target, size);
      if (found === 'gone' || found === 'error') broken++;
      if (found === 'redirect') redirected++;
    }
  }
  return {
    urls: size,
    links: (kinds.page + kinds.copy) * 30 + kinds.redirect,
    200: kinds.page + kinds.copy,
    301: kinds.redirect,
    404: kinds.gone,
    500: kinds.error,
    broken_internal_link: broken,
    link_to_redirect: redirected,
    duplicate_title: kinds.copy * 2,
    duplicate_content: kinds.copy * 2,
  };
}
