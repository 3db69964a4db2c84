import type { IAlarm } from 'aws-cdk-lib/aws-cloudwatch';
import type { ITable } from 'aws-cdk-lib/aws-dynamodb';
import type { IVpc } from 'aws-cdk-lib/aws-ec2';
import type { IBucket } from 'aws-cdk-lib/aws-s3';
import { Construct } from 'constructs';
import { serviceVariables } from '../shared/connectors/services.ts';
import { Alarms } from './alarms.ts';
import { Api } from './api.ts';
import { Fetcher } from './fetcher.ts';
import type { Foundation } from './foundation.ts';
import { Jobs } from './jobs.ts';
import { Names } from './names.ts';
import { Notifications } from './notifications.ts';
import { Renderer } from './renderer.ts';
import { Schedules } from './schedules.ts';
import { type GossamerSettings, parseSettings } from './settings.ts';
import { Setup } from './setup.ts';
import { Storage } from './storage.ts';
import { Workflow } from './workflow.ts';

/** docs/aws.md describes each setting. */
export interface GossamerProps extends GossamerSettings {
  /** Requests to sites leave through its private subnets, which need a way to the internet and to AWS's services. */
  readonly vpc?: IVpc;
}

/**
 * A whole Gossamer: its API, crawler, storage and schedules.
 *
 * @example
 * const gossamer = new Gossamer(stack, 'Gossamer', { alarmEmail: 'ops@example.com' });
 * new CfnOutput(stack, 'Url', { value: gossamer.url });
 */
export class Gossamer extends Construct {
  readonly url: string;
  /** The name of the encrypted parameter that holds the admin's token. */
  readonly adminTokenParameter: string;
  /** And of the one with the key to users' secrets. It outlives the stack, as the table and the bucket do. */
  readonly secretKeyParameter: string;
  readonly table: ITable;
  readonly bucket: IBucket;
  readonly alarms: readonly IAlarm[];

  constructor(scope: Construct, id: string, { vpc, ...given }: GossamerProps = {}) {
    super(scope, id);
    const settings = parseSettings(given);
    const storage = new Storage(this, 'Storage');
    const names = new Names(this);
    const environment = {
      TABLE_NAME: storage.table.tableName,
      BUCKET_NAME: storage.bucket.bucketName,
      STATE_MACHINE_ARN: names.machine.arn,
      JOBS_ARN: names.jobs.arn,
      KEY_PARAMETER: names.keyParameter.name,
      ARCHIVE_AFTER_DAYS: String(settings.archiveAfterDays),
      MAX_FETCHERS: String(settings.maxFetchers),
      MAX_RENDERERS: String(settings.maxRenderers),
      ALLOWED_ADDRESSES: JSON.stringify(settings.allowAddresses),
      ...serviceVariables(settings.serviceUrls),
    };
    const platform = { cpu: settings.cpu, logRetention: settings.logRetentionDays, environment };
    const foundation: Foundation = { platform, storage, names, vpc };

    const renderer = new Renderer(this, 'Renderer', foundation);
    const fetcher = new Fetcher(this, 'Fetcher', foundation, renderer, settings.maxFetchers);
    const { stateMachine, planner } = new Workflow(
      this,
      'Workflow',
      foundation,
      fetcher.queue,
      settings.analysisMemoryMb,
    );
    const schedules = new Schedules(this, 'Schedules', foundation);
    const { httpApi, worker: api } = new Api(this, 'Api', foundation, schedules, settings);
    const jobs = new Jobs(this, 'Jobs', foundation, renderer, schedules.environment, settings.analysisMemoryMb);
    new Notifications(this, 'Notifications', foundation, {
      senders: [planner, schedules.upkeep, api, jobs.worker],
      publicUrl: settings.publicUrl ?? httpApi.apiEndpoint,
      mailFrom: settings.mailFrom,
    });
    new Setup(this, 'Setup', foundation, settings.adminTokenVersion);
    const symptoms = {
      ApiErrors: { metric: httpApi.metricServerError(), meaning: 'The API answered with a 5xx status.' },
      DeadBatches: {
        metric: fetcher.deadLetters.metricApproximateNumberOfMessagesVisible(),
        meaning: 'A batch of URLs failed five times.',
      },
      FailedCrawls: { metric: stateMachine.metricFailed(), meaning: 'A step of a crawl kept failing.' },
      UpkeepErrors: {
        metric: schedules.upkeep.lambda.metricErrors(),
        meaning: 'A scheduled start or the sweep failed.',
      },
    };

    this.url = httpApi.apiEndpoint;
    this.adminTokenParameter = names.tokenParameter.name;
    this.secretKeyParameter = names.keyParameter.name;
    this.table = storage.table;
    this.bucket = storage.bucket;
    this.alarms = new Alarms(this, 'Alarms', symptoms, settings.alarmEmail).alarms;
  }
}
