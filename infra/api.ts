import { AccessLogFormat } from 'aws-cdk-lib/aws-apigateway';
import { HttpApi, HttpStage, LogGroupLogDestination } from 'aws-cdk-lib/aws-apigatewayv2';
import { HttpLambdaIntegration } from 'aws-cdk-lib/aws-apigatewayv2-integrations';
import { Construct } from 'constructs';
import { REPLIES_FOLDER } from '../shared/aws/limits.ts';
import { OBSERVATIONS_FOLDER } from '../shared/observe/keys.ts';
import { UPLOADS_FOLDER } from '../shared/uploads/record.ts';
import type { Foundation } from './foundation.ts';
import type { Schedules } from './schedules.ts';
import { acknowledge, logGroup, Worker } from './worker.ts';

/** Requests a second, and in a burst. Past these, API Gateway answers 429. */
const THROTTLE = { rateLimit: 100, burstLimit: 200 };
/** API Gateway waits 30. */
const API_SECONDS = 29;

/** No query string and no header, so no secret. */
const ACCESS_LOG = {
  requestId: '$context.requestId',
  ip: '$context.identity.sourceIp',
  method: '$context.httpMethod',
  path: '$context.path',
  status: '$context.status',
  latencyMs: '$context.responseLatency',
  error: '$context.integrationErrorMessage',
};

/** The HTTP API, and the one function behind it. */
export class Api extends Construct {
  readonly httpApi: HttpApi;
  readonly worker: Worker;

  constructor(
    scope: Construct,
    id: string,
    { platform, storage, names }: Foundation,
    schedules: Schedules,
    { allowGuests, trustedProxies }: { allowGuests: boolean; trustedProxies: string[] },
  ) {
    super(scope, id);
    const worker = new Worker(this, 'Worker', {
      platform,
      bundle: 'api',
      description: 'Answers the APIs, and serves the dashboard',
      // For the processors that come with it.
      memoryMb: 3008,
      seconds: API_SECONDS,
      needs: 'duckdb',
      environment: {
        ...schedules.environment,
        ALLOW_GUESTS: String(allowGuests),
        TRUSTED_PROXIES: JSON.stringify(trustedProxies),
      },
    });
    this.worker = worker;
    schedules.allowService(worker);
    storage.allowObjects(
      worker,
      ['get'],
      'crawls/*/results/*',
      'crawls/*/bodies/*',
      'crawls/*/search/*',
      'crawls/*/phrases/*',
      'crawls/*/robots/*',
      'crawls/*/work/parts/*.rows.zst',
      'crawls/*/work/parts/*.links.zst',
      'crawls/*/work/waves/*.manifest.zst',
      'crawls/*/work/waves/*.round.zst',
      'crawls/*/work/url-list.zst',
      'crawls/*/exports/*',
      'comparisons/*',
      `${REPLIES_FOLDER}*`,
    );
    storage.allowObjects(worker, ['put'], `${REPLIES_FOLDER}*`);
    storage.allowObjects(worker, ['get', 'put'], 'crawls/*/insight/*');
    storage.allowObjects(worker, ['get', 'put'], 'projects/*', `${UPLOADS_FOLDER}*`);
    storage.allowObjects(worker, ['get', 'put'], `${OBSERVATIONS_FOLDER}*`);
    names.allowKey(worker);

    this.httpApi = new HttpApi(this, 'Gossamer', {
      createDefaultStage: false,
      defaultIntegration: new HttpLambdaIntegration('Function', worker.lambda),
    });
    // Any other stage would put its name in each path.
    new HttpStage(this, 'Stage', {
      httpApi: this.httpApi,
      stageName: '$default',
      autoDeploy: true,
      throttle: THROTTLE,
      accessLogSettings: {
        destination: new LogGroupLogDestination(logGroup(this, platform)),
        format: AccessLogFormat.custom(JSON.stringify(ACCESS_LOG)),
      },
    });
    acknowledge(
      this.httpApi,
      'APIG4',
      'The function checks the token or session and its scopes, with the same code as on a laptop.',
    );
  }
}
