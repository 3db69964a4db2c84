import type { ResourceType } from '../fields.ts';

const TYPES: readonly (readonly [RegExp, ResourceType])[] = [
  [/^(?:text\/html|application\/xhtml\+xml)$/, 'html'],
  [/^image\//, 'img'],
  [/^audio\//, 'audio'],
  [/^video\//, 'video'],
  [/^font\/|font-|fontobject/, 'font'],
  [/^text\/css$/, 'style'],
  [/(?:java|ecma)script$/, 'script'],
  [/\/(?:rss|atom|rdf)\+xml$|\/feed\+json$/, 'rss'],
  [/\/pdf$/, 'pdf'],
  [/\/msword$|wordprocessingml|opendocument\.text$|\/rtf$/, 'doc'],
  [/^text\/|[/+](?:json|xml)$/, 'text'],
];

/** `start` is the beginning of the body. Feeds are often served as any XML. */
export function resourceTypeOf(contentType: string | null, start: string): ResourceType {
  if (contentType?.endsWith('/xml') && /<(?:rss|feed)[\s>]/.test(start)) return 'rss';
  return TYPES.find(([pattern]) => pattern.test(contentType ?? ''))?.[1] ?? 'other';
}

export function isText(type: ResourceType, contentType: string | null): boolean {
  return ['html', 'iframe', 'style', 'script', 'rss', 'text'].includes(type) || contentType === 'image/svg+xml';
}
