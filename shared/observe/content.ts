import * as z from 'zod';
import { isSecretHeader } from '../crawl/credentials.ts';
import { freeObject, isObject, listOf } from '../input.ts';
import { MASK } from '../ports/vault.ts';
import { clip, counted } from '../text/strings.ts';
import { MAX_URL_LENGTH, resolveUrl } from '../url/resolve.ts';

export const MAX_ENRICHMENT_MB = 5;
export const MAX_ENTRIES = 10_000;
export const FIELDS = ['framework', 'networkRequests', 'consoleLogs', 'domSnapshotJSON'] as const;
export type Field = (typeof FIELDS)[number];

type Entry = z.infer<typeof freeObject>;

/** Clients differ in their keys, so all are kept. */
export const CONTENT_SCHEMAS = {
  framework: freeObject,
  networkRequests: listOf(freeObject, MAX_ENTRIES),
  consoleLogs: listOf(freeObject, MAX_ENTRIES),
  domSnapshotJSON: z.preprocess((value) => (isObject(value) ? JSON.stringify(value) : value), z.string()),
};

/** What was seen of a page in a browser. */
export type Content = { readonly [Name in Field]?: z.output<(typeof CONTENT_SCHEMAS)[Name]> };

/** What the totals need of it. */
export interface Figures {
  readonly frameworkName?: string | null;
  readonly requestCount?: number;
  readonly errorCount?: number;
  readonly warningCount?: number;
}

export function fieldsIn(content: { readonly [Name in Field]?: unknown }): Field[] {
  return FIELDS.filter((field) => content[field] !== undefined && content[field] !== null);
}

/** Only those of the fields that it has. */
export function figuresOf({ framework, networkRequests, consoleLogs }: Content): Figures {
  const atLevel = (pattern: RegExp): number =>
    consoleLogs?.filter(({ level, type }) => pattern.test(textOf(level ?? type))).length ?? 0;
  const name = clip(textOf(framework?.name ?? framework?.framework).trim(), 100).toWellFormed();
  return {
    ...(framework && { frameworkName: /^(?:|unknown|none)$/i.test(name) ? null : name }),
    ...(networkRequests && { requestCount: networkRequests.length }),
    ...(consoleLogs && { errorCount: atLevel(/^(?:error|assert|severe)$/i), warningCount: atLevel(/^warn(?:ing)?$/i) }),
  };
}

export function describeContent(content: Content): string {
  const { frameworkName, requestCount, errorCount = 0, warningCount = 0 } = figuresOf(content);
  return [
    content.framework && (frameworkName ?? 'no framework'),
    requestCount !== undefined && counted(requestCount, 'request'),
    content.consoleLogs && `${counted(errorCount, 'console error')}, ${counted(warningCount, 'warning')}`,
    content.domSnapshotJSON !== undefined && 'a DOM snapshot',
  ]
    .filter(Boolean)
    .join(', ');
}

/** Each URL that a crawl could ask for as the page did. */
export function requestedUrls({ networkRequests = [] }: Content, pageUrl: string): string[] {
  const urls = networkRequests.map(({ url, method }) =>
    textOf(url) !== '' && /^(?:|get|head)$/i.test(textOf(method)) ? resolveUrl(textOf(url), pageUrl) : null,
  );
  return [...new Set(urls)].filter((url): url is string => url !== null && url.length <= MAX_URL_LENGTH);
}

/** An extension sees its user's cookies and passwords go by. They are not for us to keep. */
export function withoutSecrets(content: Content): Content {
  return content.networkRequests ? { ...content, networkRequests: content.networkRequests.map(maskRequest) } : content;
}

function maskRequest(request: Entry): Entry {
  const mask = (key: string, value: unknown): unknown => {
    if (/headers$/i.test(key)) return maskHeaders(value);
    if (!/^(?:requestBody|postData)$/.test(key)) return value;
    return /pass(?:w|["=])|pwd|secret|token/i.test(JSON.stringify(value)) ? MASK : value;
  };
  return Object.fromEntries(Object.entries(request).map(([key, value]) => [key, mask(key, value)]));
}

/** By name, or as the list that HAR has. */
function maskHeaders(headers: unknown): unknown {
  if (Array.isArray(headers))
    return headers.map((one) => (isObject(one) && isSecretHeader(textOf(one.name)) ? { ...one, value: MASK } : one));
  if (!isObject(headers)) return headers;
  const isSecret = (name: string): boolean => isSecretHeader(name) && name !== ':authority';
  return Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, isSecret(name) ? MASK : value]));
}

function textOf(value: unknown): string {
  return typeof value === 'string' ? value : '';
}
