import type { AssetKind } from './kinds.ts';

/** Each type with its extensions, the usual one first. */
const TYPES = new Map(
  Object.entries({
    'text/html': 'html htm',
    'application/xhtml+xml': 'xhtml',
    'text/css': 'css',
    'text/javascript': 'js mjs',
    'text/markdown': 'md',
    'text/vtt': 'vtt',
    'text/csv': 'csv',
    'application/json': 'json map webmanifest',
    'application/xml': 'xml rss atom xsl',
    'application/pdf': 'pdf',
    'application/zip': 'zip',
    'application/wasm': 'wasm',
    'image/svg+xml': 'svg',
    'image/png': 'png apng',
    'image/jpeg': 'jpg jpeg jfif',
    'image/gif': 'gif',
    'image/webp': 'webp',
    'image/avif': 'avif',
    'image/bmp': 'bmp',
    'image/x-icon': 'ico cur',
    'font/woff2': 'woff2',
    'font/woff': 'woff',
    'font/ttf': 'ttf',
    'font/otf': 'otf',
    'font/eot': 'eot',
    'video/mp4': 'mp4 m4v',
    'video/webm': 'webm',
    'video/ogg': 'ogv',
    'video/quicktime': 'mov',
    'audio/mpeg': 'mp3',
    'audio/mp4': 'm4a',
    'audio/ogg': 'ogg oga opus',
    'audio/wav': 'wav',
    'audio/flac': 'flac',
  }).map(([type, extensions]) => [type, extensions.split(' ')]),
);
const BY_EXTENSION = new Map([...TYPES].flatMap(([type, extensions]) => extensions.map((one) => [one, type] as const)));

const ALIASES: readonly (readonly [RegExp, string])[] = [
  [/(?:java|ecma)script$/, 'text/javascript'],
  [/^text\/xml$|\/(?:rss|atom|rdf)\+xml$/, 'application/xml'],
  [/\+json$/, 'application/json'],
  [/microsoft\.icon$/, 'image/x-icon'],
  [/^image\/p?jpe?g$/, 'image/jpeg'],
];
const SAYS_NOTHING = /^(?:text\/plain|\w+\/octet-stream)$/;
/** A browser runs what is in these. */
const DOCUMENT_EXTENSION = /^(?:[sx]?html?|xht|mht(?:ml)?|svgz?)$/;

/** The languages in which one file can name another. */
export type Syntax = 'html' | 'xhtml' | 'svg' | 'css' | 'script';
const SYNTAXES = new Map<string, Syntax>([
  ['text/html', 'html'],
  ['application/xhtml+xml', 'xhtml'],
  ['image/svg+xml', 'svg'],
  ['text/css', 'css'],
  ['text/javascript', 'script'],
]);

/** In lower case, of a name or an address; empty if it has none. */
function extensionOf(address: string): string {
  return /\.([a-z\d]{1,11})$/i.exec(address.split(/[?#]/, 1)[0] ?? '')?.[1]?.toLowerCase() ?? '';
}

/** One name for each type. Where the server said nothing useful the URL's extension decides, but makes no document. */
export function mediaTypeOf(url: string, contentType: string | null | undefined): string {
  const given = contentType?.split(';', 1)[0]?.trim().toLowerCase() || 'application/octet-stream';
  if (!SAYS_NOTHING.test(given)) return ALIASES.find(([pattern]) => pattern.test(given))?.[1] ?? given;
  const extension = extensionOf(url);
  return (DOCUMENT_EXTENSION.test(extension) ? undefined : BY_EXTENSION.get(extension)) ?? given;
}

export function syntaxOf(mediaType: string): Syntax | undefined {
  return SYNTAXES.get(mediaType);
}

export function isPageType(mediaType: string): boolean {
  return mediaType === 'text/html' || mediaType === 'application/xhtml+xml';
}

/** What a file's name must gain for a browser to take it as this type, since on a disk nothing else says so. */
export function missingExtension(name: string, mediaType: string): string {
  const extension = extensionOf(name.replace(/[?#]/g, '_'));
  const fitting = TYPES.get(mediaType);
  if (fitting === undefined) return DOCUMENT_EXTENSION.test(extension) ? '.txt' : '';
  const isAlike = isSniffed(mediaType) && isSniffed(BY_EXTENSION.get(extension) ?? '');
  return fitting.includes(extension) || isAlike ? '' : `.${fitting[0]}`;
}

/** Browsers tell these apart by their bytes. */
function isSniffed(mediaType: string): boolean {
  return /^(?:image\/(?!svg)|font\/|video\/|audio\/)/.test(mediaType);
}

/** What an address looks like, where its place in the page does not say. */
export function kindByName(address: string): AssetKind | undefined {
  const type = BY_EXTENSION.get(extensionOf(address));
  if (type === 'text/css') return 'style';
  if (type === 'text/javascript') return 'script';
  return /^(?:image|video|audio|font)(?=\/)/.exec(type ?? '')?.[0] as AssetKind | undefined;
}
