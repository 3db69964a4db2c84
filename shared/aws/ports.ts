import { rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { LambdaClient } from '@aws-sdk/client-lambda';
import { S3Client } from '@aws-sdk/client-s3';
import { SchedulerClient } from '@aws-sdk/client-scheduler';
import { SESv2Client } from '@aws-sdk/client-sesv2';
import { SFNClient } from '@aws-sdk/client-sfn';
import { SQSClient } from '@aws-sdk/client-sqs';
import * as z from 'zod';
import { serviceUrlsFrom } from '../connectors/services.ts';
import { LAMBDA_PACE } from '../ports/cloud-sizes.ts';
import type { Outlets } from '../ports/outlets.ts';
import { type Capacity, PAGES_PER_RUN, type Ports, type ServicePorts } from '../ports/ports.ts';
import type { Table } from '../ports/table.ts';
import { Vault } from '../ports/vault.ts';
import { CLIENT_SETTINGS } from './client-settings.ts';
import { DynamoTable } from './dynamo-table.ts';
import { awsReach, setting } from './environment.ts';
import { EventScheduler } from './event-scheduler.ts';
import { LambdaBrowser } from './lambda-browser.ts';
import { LambdaJobs } from './lambda-jobs.ts';
import { RENDERER_SECONDS } from './limits.ts';
import { S3Blobs } from './s3-blobs.ts';
import { S3Drops } from './s3-drops.ts';
import { SecureParameter } from './secure-parameter.ts';
import { SesMailer } from './ses-mailer.ts';
import { SqsQueue } from './sqs-queue.ts';
import { StepFunctionsWorkflow } from './step-functions.ts';

/** Lambda gives one CPU for this much memory. */
const MB_PER_CPU = 1769;

function capacity(): Capacity {
  const memoryMb = Number(setting('AWS_LAMBDA_FUNCTION_MEMORY_SIZE'));
  const scratchFolder = join(tmpdir(), 'gossamer');
  // An instance keeps its disk through a crash or a time-out.
  rmSync(scratchFolder, { recursive: true, force: true });
  return {
    maxLanes: z.coerce.number().int().positive().parse(setting('MAX_FETCHERS')),
    renderers: z.coerce.number().int().positive().parse(setting('MAX_RENDERERS')),
    ...LAMBDA_PACE,
    lambda: { memoryMb, cpu: process.arch === 'arm64' ? 'arm64' : 'x64' },
    // DuckDB's limit leaves out Node's own heap.
    analysisMemoryMb: Math.floor(memoryMb / 2),
    maxAnalysisMemoryMb: Math.floor(memoryMb * 0.7),
    analysisThreads: Math.ceil(memoryMb / MB_PER_CPU),
    pagesPerRun: PAGES_PER_RUN,
    inlineExportCells: 3_000_000,
    scratchFolder,
  };
}

export function awsTable(): Table {
  return new DynamoTable(new DynamoDBClient(CLIENT_SETTINGS), setting('TABLE_NAME'));
}

export function keyParameter(): SecureParameter {
  return new SecureParameter(setting('KEY_PARAMETER'));
}

/** The ports that every function has, from its environment. Its role decides what it may do with them. */
export function awsPorts(): Omit<Ports, 'queue' | 'outlets'> & { readonly blobs: S3Blobs } {
  return {
    table: awsTable(),
    blobs: new S3Blobs(new S3Client(CLIENT_SETTINGS), setting('BUCKET_NAME')),
    workflow: new StepFunctionsWorkflow(new SFNClient(CLIENT_SETTINGS), setting('STATE_MACHINE_ARN')),
    capacity: capacity(),
    vault: new Vault(async () => Buffer.from(await keyParameter().get(), 'base64')),
    reach: awsReach(),
  };
}

export function awsBrowser(): LambdaBrowser {
  // A call is silent until its page is done.
  const requestHandler = { ...CLIENT_SETTINGS.requestHandler, socketTimeout: (RENDERER_SECONDS + 15) * 1000 };
  return new LambdaBrowser(new LambdaClient({ ...CLIENT_SETTINGS, requestHandler }), setting('RENDERER_ARN'));
}

/** Only the functions that send notifications are told of the public URL and the sender. */
function awsOutlets(): Outlets {
  const { PUBLIC_URL: publicUrl, MAIL_FROM: from } = process.env;
  // The outbox tries again, and knows when it has.
  const client = (): SESv2Client => new SESv2Client({ ...CLIENT_SETTINGS, maxAttempts: 1 });
  return {
    reach: awsReach(),
    publicUrl,
    mailer: from ? new SesMailer(client(), from) : undefined,
    serviceUrls: serviceUrlsFrom(process.env),
  };
}

export function awsStepPorts(): Ports {
  return {
    ...awsPorts(),
    outlets: awsOutlets(),
    queue: new SqsQueue(new SQSClient(CLIENT_SETTINGS), setting('QUEUE_URL')),
  };
}

export function awsServicePorts(): ServicePorts {
  const ports = awsPorts();
  const target = {
    group: setting('SCHEDULE_GROUP'),
    functionArn: setting('UPKEEP_ARN'),
    roleArn: setting('SCHEDULE_ROLE_ARN'),
  };
  return {
    ...ports,
    outlets: awsOutlets(),
    downloads: ports.blobs,
    drops: new S3Drops(new S3Client(CLIENT_SETTINGS), setting('BUCKET_NAME')),
    jobs: new LambdaJobs(new LambdaClient(CLIENT_SETTINGS), setting('JOBS_ARN')),
    archiveAfterDays: Number(setting('ARCHIVE_AFTER_DAYS')),
    scheduler: new EventScheduler(new SchedulerClient(CLIENT_SETTINGS), target),
  };
}
