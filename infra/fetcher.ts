import { Duration } from 'aws-cdk-lib';
import { SqsEventSource } from 'aws-cdk-lib/aws-lambda-event-sources';
import { Queue, QueueEncryption } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import { FETCHER_SECONDS, VISIBILITY_SECONDS } from '../shared/aws/limits.ts';
import { MEMORY_MB } from '../shared/ports/cloud-sizes.ts';
import { MAX_RECEIVES } from '../shared/ports/queue.ts';
import type { Foundation } from './foundation.ts';
import type { Renderer } from './renderer.ts';
import { CRAWL_PARTITIONS } from './storage.ts';
import { Worker } from './worker.ts';

/** The queue of batches, and the function that fetches them. It reads strangers' pages, so it is allowed the least. */
export class Fetcher extends Construct {
  readonly queue: Queue;
  readonly deadLetters: Queue;

  constructor(
    scope: Construct,
    id: string,
    { platform, storage, names, vpc }: Foundation,
    renderer: Renderer,
    maxFetchers: number,
  ) {
    super(scope, id);
    const fifo = { fifo: true, encryption: QueueEncryption.SQS_MANAGED, enforceSSL: true };
    // The planner sends again what is not done, so these are only evidence. Their alarm clears when they expire.
    this.deadLetters = new Queue(this, 'DeadLetters', { ...fifo, retentionPeriod: Duration.days(4) });
    this.queue = new Queue(this, 'Batches', {
      ...fifo,
      visibilityTimeout: Duration.seconds(VISIBILITY_SECONDS),
      retentionPeriod: Duration.days(1),
      deadLetterQueue: { queue: this.deadLetters, maxReceiveCount: MAX_RECEIVES },
    });
    const description = 'Fetches a batch of URLs';
    const worker = new Worker(this, 'Worker', {
      platform,
      bundle: 'fetch',
      description,
      memoryMb: MEMORY_MB.fetcher,
      seconds: FETCHER_SECONDS,
      environment: { RENDERER_ARN: renderer.worker.lambda.functionArn },
      vpc,
    });
    // A cap here, and no reserved concurrency: a new account has none to reserve, and a throttled message loses a try.
    worker.lambda.addEventSource(
      new SqsEventSource(this.queue, { batchSize: 1, reportBatchItemFailures: true, maxConcurrency: maxFetchers }),
    );
    storage.allowTable(worker, ['get', 'list', 'create', 'update'], CRAWL_PARTITIONS);
    storage.allowObjects(worker, ['get'], 'crawls/*/work/*', 'crawls/*/bodies/*');
    storage.allowObjects(worker, ['put'], 'crawls/*/work/parts/*', 'crawls/*/bodies/*');
    worker.allow(['lambda:InvokeFunction'], [renderer.worker.lambda.functionArn]);
    names.allowWake(worker);
    names.allowKey(worker);
  }
}
