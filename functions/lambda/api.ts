import { join } from 'node:path';
import type { APIGatewayProxyEventV2, APIGatewayProxyStructuredResultV2 } from 'aws-lambda';
import { awsEntrance } from '../../shared/aws/environment.ts';
import { awsServicePorts } from '../../shared/aws/ports.ts';
import { QueryEngine } from '../../shared/query/engine.ts';
import { FairShare } from '../../shared/query/fair-share.ts';
import { Searcher } from '../../shared/search/searcher.ts';
import { UPLOADS_FOLDER } from '../../shared/uploads/record.ts';
import { createApp } from '../api/app.ts';
import { requestOf, resultOf } from './http-event.ts';
import { replyByLink } from './large-reply.ts';
import { logError } from './log.ts';

const ports = awsServicePorts();
const app = createApp({
  ports,
  engine: new QueryEngine(ports, new FairShare(ports.table)),
  searcher: new Searcher(ports),
  entrance: { isLocal: false, ...awsEntrance() },
  dashboardFolder: join(import.meta.dirname, 'dashboard'),
  uploadOrigin: new URL(await ports.downloads.uploadLink({ key: UPLOADS_FOLDER, size: 1 })).origin,
  onFault: (error, reference) => logError('request_failed', error, { reference }),
});

export async function handler(event: APIGatewayProxyEventV2): Promise<APIGatewayProxyStructuredResultV2> {
  const request = requestOf(event);
  const response = await app.fetch(request, { peer: event.requestContext.http.sourceIp });
  return resultOf(response, request, (large) => replyByLink(ports, large));
}
