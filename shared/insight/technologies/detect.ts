import { sourceEncoding } from '../../extract/encoding.ts';
import { isHtmlType } from '../../extract/page.ts';
import { Source } from '../../extract/source.ts';
import { contentTypeOf, type ResponseHeaders } from '../../http/headers.ts';
import { decodeText } from '../../text/decode.ts';
import { Clues } from './clues.ts';
import type { Technology } from './report.ts';
import { Sightings } from './sightings.ts';

export interface SeenResponse {
  readonly url: string;
  readonly headers?: ResponseHeaders;
  /** A page, a script or a style sheet, as its Content-Type says. Without one it is a page. */
  readonly body?: Uint8Array | string;
  /** The page after its scripts ran. */
  readonly renderedHtml?: string;
}

/**
 * What one response was made with. Pure.
 *
 * @example detectTechnologies({ url, headers: { server: 'nginx/1.25.3' }, body: html })
 */
export function detectTechnologies({ url, headers = {}, body, renderedHtml }: SeenResponse): Technology[] {
  const clues = new Clues(url);
  clues.addHeaders(headers);
  const { essence = 'text/html', charset } = contentTypeOf(headers);
  const text = body instanceof Uint8Array ? decodeText(body, sourceEncoding(body, charset)) : (body ?? '');
  if (isHtmlType(essence)) clues.addPage(new Source(Buffer.from(text)));
  else if (essence === 'text/css') clues.addSheet(text);
  else if (essence.endsWith('script')) clues.addScript(text);
  if (renderedHtml !== undefined) clues.addPage(new Source(Buffer.from(renderedHtml)));
  const sightings = new Sightings();
  sightings.add(clues);
  return sightings.technologies();
}
