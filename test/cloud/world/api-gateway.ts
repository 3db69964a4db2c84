import { randomUUID } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { ACCOUNT } from '../../aws/calls.ts';

const TEXT = /^text\/|json|xml|javascript/;
/** Every connection here is from loopback, so a test says in this header where it is to be from. No function sees it. */
export const SOURCE_IP = 'rehearsal-source-ip';

/** An HTTP API's `$default` route, in payload format 2.0. */
function eventOf(request, body) {
  const [rawPath, ...query] = request.url.split('?');
  const { cookie, [SOURCE_IP]: sourceIp = '192.0.2.1', ...headers } = request.headers;
  const isBase64Encoded = body.length > 0 && !TEXT.test(headers['content-type'] ?? '');
  const http = {
    method: request.method,
    path: rawPath,
    protocol: 'HTTP/1.1',
    sourceIp,
    userAgent: headers['user-agent'],
  };
  return {
    version: '2.0',
    routeKey: '$default',
    rawPath,
    rawQueryString: query.join('?'),
    cookies: cookie?.split('; '),
    headers: {
      ...headers,
      'x-forwarded-for': [headers['x-forwarded-for'], sourceIp].filter(Boolean).join(', '),
      'x-forwarded-proto': 'https',
    },
    requestContext: {
      accountId: ACCOUNT,
      apiId: 'rehearsal',
      domainName: headers.host,
      http,
      requestId: randomUUID(),
      routeKey: '$default',
      stage: '$default',
      timeEpoch: Date.now(),
    },
    body: body.length === 0 ? undefined : body.toString(isBase64Encoded ? 'base64' : 'utf8'),
    isBase64Encoded,
  };
}

export async function answerThrough(invoke, request, response) {
  try {
    const {
      statusCode,
      headers,
      cookies = [],
      body = '',
      isBase64Encoded,
    } = await invoke(eventOf(request, await buffer(request)));
    response
      .writeHead(statusCode, { ...headers, 'set-cookie': cookies })
      .end(Buffer.from(body, isBase64Encoded ? 'base64' : 'utf8'));
  } catch {
    response.writeHead(500).end('{"message":"Internal Server Error"}');
  }
}
