import * as z from 'zod';
import { count, httpUrl, parseInput } from '../../../shared/input.ts';
import { requestCapture } from '../../../shared/observe/captures.ts';
import { CONTENT_SCHEMAS, FIELDS, type Field, MAX_ENRICHMENT_MB } from '../../../shared/observe/content.ts';
import {
  type Enrichment,
  enrich,
  getEnrichment,
  listEnrichedPages,
  withContent,
} from '../../../shared/observe/enrichment.ts';
import { hostFilter } from '../../../shared/observe/filters.ts';
import { MAX_LISTED, SOURCES } from '../../../shared/observe/log.ts';
import { accepted, type Call, type Reply, type Route } from './route.ts';

/** A list ends with the page that takes it past this many characters. */
const LIST_SIZE = 2_000_000;
const AT_ONCE = 10;
const PATHS: Record<string, Field> = {
  framework: 'framework',
  network: 'networkRequests',
  console: 'consoleLogs',
  dom: 'domSnapshotJSON',
};

/** Clients send more than this, such as a title, and may have a `source` of their own. */
const Page = z.object({ url: httpUrl, source: z.enum(SOURCES).catch('extension') });
const Bundle = z.object(CONTENT_SCHEMAS).partial();
const Query = z.strictObject({
  url: httpUrl.optional(),
  host: hostFilter.optional(),
  limit: count(MAX_LISTED, 1).default(100),
  offset: count(1_000_000).default(0),
});

async function store({ ports, caller, body }: Call, only?: Field): Reply {
  const { url, source } = parseInput(Page, body);
  const given = (only ? [only] : FIELDS).flatMap((field) => (body[field] === null ? [] : [[field, body[field]]]));
  const content = parseInput(only ? z.object({ [only]: CONTENT_SCHEMAS[only] }) : Bundle, Object.fromEntries(given));
  const { fields, urlsOffered } = await enrich(ports, caller, { url, source, content });
  // Clients compare the URL with what they sent.
  return { stored: true, url: body.url, fields, urlsOffered };
}

function show({ updatedAt, ...enrichment }: Enrichment): object {
  return { ...enrichment, capturedAt: new Date(updatedAt).toISOString() };
}

async function read({ ports, table, caller, query }: Call): Reply {
  const { url, host, limit, offset } = parseInput(Query, query);
  if (url !== undefined) return { ...show(await getEnrichment(ports, caller, url)), url: query.url };
  const pages = await listEnrichedPages(table, caller, host);
  const wanted = pages.slice(offset, offset + limit);
  const enrichments: object[] = [];
  for (let size = 0; size < LIST_SIZE && enrichments.length < wanted.length; ) {
    const next = wanted.slice(enrichments.length, enrichments.length + AT_ONCE);
    for (const enrichment of await Promise.all(next.map((page) => withContent(ports, caller, page)))) {
      if (size < LIST_SIZE) enrichments.push(show(enrichment));
      size += JSON.stringify(enrichment).length;
    }
  }
  return { total: pages.length, offset, limit, enrichments };
}

async function capture({ ports, caller, body }: Call): Reply {
  const { url } = parseInput(z.object({ url: httpUrl }), body);
  await requestCapture(ports, caller, { url, usesSavedLogin: true });
  return accepted({ status: 'capturing', url: body.url });
}

export const ENRICHMENT_ROUTES: readonly Route[] = [
  { method: 'GET', path: '/enrichment', handle: read },
  ...['bundle', ...Object.keys(PATHS)].map(
    (name): Route => ({
      method: 'POST',
      path: `/enrichment/${name}`,
      maxBodyMb: MAX_ENRICHMENT_MB,
      handle: (call) => store(call, PATHS[name]),
    }),
  ),
  { method: 'POST', path: '/capture', handle: capture },
];
