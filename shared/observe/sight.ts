import { type Element, isTag, isText } from 'domhandler';
import { parseDocument } from 'htmlparser2';
import { detectTechnologies } from '../insight/technologies/detect.ts';
import type { Technology } from '../insight/technologies/report.ts';
import type { Sight } from '../ports/browser.ts';
import { clip, collapseSpace } from '../text/strings.ts';
import type { Content } from './content.ts';

const MAX_NODES = 20_000;
const MAX_DEPTH = 100;
const MAX_TEXT = 2000;
/** The more telling first: of Next.js and React, the first is the answer. */
const FRAMEWORK_CATEGORIES: Technology['categories'] = [
  'Web framework',
  'JavaScript framework',
  'Site generator',
  'CMS',
  'E-commerce',
];

interface DomNode {
  readonly tag: string;
  readonly attrs?: Record<string, string>;
  /** Its own, without that of its children. */
  readonly text?: string;
  readonly children?: DomNode[];
  /** Some of its children are left out. */
  readonly truncated?: true;
}

/** What our own browser saw, under the keys that clients send. */
export function contentOf({ url, headers, status, requests, messages }: Sight, html: string): Content {
  const timestamp = new Date().toISOString();
  const technologies = detectTechnologies({ url, headers, renderedHtml: html });
  const [main] = FRAMEWORK_CATEGORIES.flatMap((one) =>
    technologies.filter(({ categories }) => categories.includes(one)),
  );
  const { name = null, version = null, confidence = 0, signals = [] } = main ?? {};
  return {
    framework: { name, version, confidence, signals: signals.map(({ evidence }) => evidence), technologies },
    networkRequests: [
      { url, method: 'GET', status, type: 'document' },
      ...requests.map(({ request_url, method, status_code = 0, type, transfer_bytes, load_time, error }) => ({
        url: request_url,
        method,
        status: status_code,
        type,
        transferSize: transfer_bytes,
        durationMs: load_time,
        error,
      })),
    ],
    consoleLogs: messages.map(({ level, text, source }) => ({ level, message: text, source, timestamp })),
    domSnapshotJSON: JSON.stringify(snapshotOf(html)),
  };
}

function snapshotOf(html: string): DomNode {
  let room = MAX_NODES;
  const nodeOf = ({ name, attribs, children: inner }: Element, depth: number): DomNode => {
    const elements = inner.filter(isTag);
    const isCode = name === 'script' || name === 'style';
    const text = isCode ? '' : collapseSpace(inner.map((node) => (isText(node) ? node.data : ' ')).join(''));
    const children = elements.flatMap((one) => (depth < MAX_DEPTH && --room > 0 ? nodeOf(one, depth + 1) : []));
    const attrs = Object.entries(attribs).map(([key, value]) => [key, clip(value, MAX_TEXT)]);
    return {
      tag: name,
      ...(attrs.length > 0 && { attrs: Object.fromEntries(attrs) }),
      ...(text !== '' && { text: clip(text, MAX_TEXT) }),
      ...(children.length > 0 && { children }),
      ...(children.length < elements.length && { truncated: true }),
    };
  };
  return nodeOf(parseDocument(html).children.find(isTag) as Element, 1);
}
