import { sourceEncoding } from '../extract/encoding.ts';
import { isHtmlType } from '../extract/page.ts';
import { type HttpResponse, redirectTarget } from '../http/client.ts';
import { Cookies } from '../http/cookies.ts';
import { contentTypeOf } from '../http/headers.ts';
import { logsOut } from '../logins/log-out.ts';
import { MAX_RENDERED_BYTES, type PageVisit, type Rendering, type Sight } from '../ports/browser.ts';
import { isHttp, resolveUrl } from '../url/resolve.ts';
import type { Network } from './network.ts';
import type { Document } from './traffic.ts';

const MAX_HOPS = 10;
const NOTHING = { messages: [], errorCount: 0, requests: [] };

/** Follows a URL's redirects, those of scripts too, and renders the page where they end, whatever its status. */
export async function lookAt(
  visit: PageVisit,
  network: Network,
  signal: AbortSignal,
  render: (visit: PageVisit, document: Document) => Promise<Rendering>,
): Promise<Sight> {
  const cookies = new Cookies(visit.cookies);
  let { url } = visit;
  const failure = (error: string): Sight => ({ ...NOTHING, url, error });
  for (let hops = 0; hops <= MAX_HOPS; hops++) {
    if (cookies.isLoggedIn && logsOut(url)) return failure('it would end the saved login');
    const headers = { accept: 'text/html,application/xhtml+xml,*/*;q=0.8', cookie: cookies.headerFor(url) };
    const asked = { url, method: 'GET', type: 'document', headers, mayBeCached: false, isAdmitted: true, signal };
    const answer = await network.ask(asked);
    if ('error' in answer) return failure(answer.error);
    const { response } = answer;
    cookies.accept(url, response.headers);
    let target = redirectTarget(url, response);
    if (target === null) {
      const problem = whyNoPage(response);
      if (problem !== undefined) return failure(problem);
      const document = documentOf(response);
      const { redirect, ...rendering } = await render({ ...visit, url, cookies: cookies.saved }, document);
      const { 'set-cookie': _, ...shown } = response.headers;
      if (redirect === undefined) return { ...rendering, url, status: response.status, headers: shown };
      target = resolveUrl(redirect);
    }
    if (target === null || !isHttp(target)) return failure('it redirects to something that is no web page');
    url = target;
  }
  return failure(`it redirects more than ${MAX_HOPS} times`);
}

function whyNoPage({ headers, body }: HttpResponse): string | undefined {
  const { essence } = contentTypeOf(headers);
  if (essence !== undefined && !isHtmlType(essence)) return `it is ${essence}, and no HTML page`;
  return body.bytes.length > MAX_RENDERED_BYTES ? 'it is over 4 MB' : undefined;
}

/** The browser would put a page of its own in the place of an error that has no body. */
function documentOf({ headers, body: { bytes } }: HttpResponse): Document {
  const { essence = 'text/html', charset } = contentTypeOf(headers);
  const type = `${essence}; charset=${sourceEncoding(bytes, charset)}`;
  return { status: 200, headers: { ...headers, 'set-cookie': undefined, 'content-type': type }, bytes };
}
