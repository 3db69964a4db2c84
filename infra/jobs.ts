import { RecursiveLoop } from 'aws-cdk-lib/aws-lambda';
import { Construct } from 'constructs';
import { loginsPartition } from '../shared/logins/logins.ts';
import { BIN_PARTITION } from '../shared/logs/store/bin.ts';
import { OBSERVATIONS_FOLDER, OBSERVERS, OWNED_PARTITIONS, partitionOf } from '../shared/observe/keys.ts';
import { DROP_FOLDER, REJECTED_FOLDER } from '../shared/ports/drops.ts';
import { UPLOADS_FOLDER } from '../shared/uploads/record.ts';
import { STEP_SECONDS } from '../shared/workflow/definition.ts';
import type { Foundation } from './foundation.ts';
import type { Renderer } from './renderer.ts';
import { type Platform, Worker } from './worker.ts';

/** The function that does what is too long for a request: each of `JOB_KINDS`. */
export class Jobs extends Construct {
  readonly worker: Worker;

  constructor(
    scope: Construct,
    id: string,
    { platform, storage, names }: Foundation,
    renderer: Renderer,
    environment: Platform['environment'],
    memoryMb: number,
  ) {
    super(scope, id);
    const worker = new Worker(this, 'Worker', {
      platform,
      bundle: 'job',
      description: 'Runs exports, imports, comparisons, indexing and archiving',
      memoryMb,
      seconds: STEP_SECONDS,
      needs: 'duckdb',
      environment: { ...environment, RENDERER_ARN: renderer.worker.lambda.functionArn },
      // Each job starts the next, and each is tried three times at most.
      options: { functionName: names.jobs.name, recursiveLoop: RecursiveLoop.ALLOW, retryAttempts: 0 },
    });
    this.worker = worker;
    storage.allowTable(worker, ['get', 'list'], ['projects', 'segmentations', 'secrets']);
    storage.allowTable(worker, ['update'], ['projects']);
    storage.allowTable(worker, ['get', 'list', 'update', 'delete'], ['crawls', 'exports', 'jobs']);
    storage.allowTable(worker, ['get', 'update', 'delete'], ['copies', 'copies#open']);
    storage.allowObjects(worker, ['get', 'put'], 'crawls/*');
    storage.allowObjects(worker, ['delete'], 'crawls/*/exports/*', 'crawls/*/search/*', 'crawls/*/phrases/*');
    storage.allowTable(worker, ['get', 'update'], ['comparisons']);
    storage.allowObjects(worker, ['get', 'put', 'delete'], 'comparisons/*');
    storage.allowTable(worker, ['get', 'list', 'update', 'delete'], ['files']);
    storage.allowObjects(worker, ['get', 'put', 'delete'], 'projects/*');
    storage.allowObjects(worker, ['get', 'delete'], `${UPLOADS_FOLDER}*`);
    storage.allowTable(worker, ['get', 'list'], ['users', 'configs']);
    storage.allowTable(worker, ['get', 'list', 'create', 'update', 'delete'], ['rankings', 'rankings#*']);
    storage.allowTable(worker, ['get', 'list', 'create', 'update', 'delete'], ['logs', BIN_PARTITION]);
    // Dropped logs are listed as files.
    storage.allowTable(worker, ['create'], ['files']);
    storage.allowTable(worker, ['update'], ['counters']);
    storage.allowObjects(worker, ['get', 'delete'], `${DROP_FOLDER}*`);
    storage.allowObjects(worker, ['put'], `${DROP_FOLDER}${REJECTED_FOLDER}*`);
    storage.allowTable(worker, ['get', 'update'], ['login-requests', 'captures']);
    storage.allowTable(worker, ['update'], [OBSERVERS]);
    storage.allowTable(
      worker,
      ['get', 'create', 'update', 'delete'],
      OWNED_PARTITIONS.map((what) => partitionOf('*', what)),
    );
    storage.allowObjects(worker, ['put', 'delete'], `${OBSERVATIONS_FOLDER}*`);
    storage.allowTable(worker, ['list', 'update', 'delete'], [loginsPartition('*')]);
    worker.allow(['lambda:InvokeFunction'], [renderer.worker.lambda.functionArn]);
    names.allowKey(worker);
    names.allowJobs(worker);
  }
}
