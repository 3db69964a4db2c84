import type { IQueue } from 'aws-cdk-lib/aws-sqs';
import { DefinitionBody, LogLevel, StateMachine } from 'aws-cdk-lib/aws-stepfunctions';
import { Construct } from 'constructs';
import { LOGINS_PARTITION } from '../shared/connectors/stored-logins.ts';
import { loginsPartition } from '../shared/logins/logins.ts';
import { LOOPS_PARTITION } from '../shared/loop/record.ts';
import { MEMORY_MB } from '../shared/ports/cloud-sizes.ts';
import { crawlMachine, STEP_SECONDS } from '../shared/workflow/definition.ts';
import type { Foundation } from './foundation.ts';
import { CRAWL_PARTITIONS } from './storage.ts';
import { acknowledge, logGroup, Worker } from './worker.ts';

/** The state machine, and the two functions that run its steps. */
export class Workflow extends Construct {
  readonly stateMachine: StateMachine;
  readonly planner: Worker;

  constructor(
    scope: Construct,
    id: string,
    { platform, storage, names, vpc }: Foundation,
    queue: IQueue,
    analysisMemoryMb: number,
  ) {
    super(scope, id);
    const step = {
      platform,
      bundle: 'step',
      seconds: STEP_SECONDS,
      environment: { QUEUE_URL: queue.queueUrl },
    } as const;
    const planner = new Worker(this, 'Planner', {
      ...step,
      description: "Plans a crawl's waves",
      memoryMb: MEMORY_MB.planner,
      vpc,
    });
    this.planner = planner;
    storage.allowTable(planner, ['get', 'list', 'create', 'update', 'delete'], [...CRAWL_PARTITIONS, 'site#*']);
    storage.allowObjects(planner, ['get', 'put', 'delete'], 'crawls/*');
    storage.allowTable(planner, ['get'], ['files', 'logs']);
    storage.allowTable(planner, ['list'], ['rankings#*']);
    storage.allowTable(planner, ['list'], [loginsPartition('*')]);
    storage.allowObjects(planner, ['get'], 'projects/*/seeds.zst');
    // A crawl's last step begins the next of its loop.
    storage.allowTable(planner, ['get', 'update'], [LOOPS_PARTITION, 'counters']);
    storage.allowTable(planner, ['create'], ['watched', LOGINS_PARTITION]);
    planner.allow(['sqs:SendMessage'], [queue.queueArn]);
    names.allowControl(planner);
    names.allowKey(planner);

    const analyst = new Worker(this, 'Analyst', {
      ...step,
      description: 'Analyses and audits a crawl, and compares it with the one before',
      memoryMb: analysisMemoryMb,
      needs: 'duckdb',
    });
    storage.allowTable(analyst, ['get', 'list', 'update'], CRAWL_PARTITIONS);
    storage.allowObjects(analyst, ['get'], 'crawls/*');
    storage.allowObjects(analyst, ['put'], 'crawls/*/results/*');
    storage.allowTable(analyst, ['list', 'create', 'update'], ['comparisons']);
    storage.allowTable(analyst, ['update'], ['counters']);
    storage.allowTable(analyst, ['get', 'list'], ['projects', 'files', 'logs', 'secrets']);
    storage.allowTable(analyst, ['get', 'list'], ['rankings', 'rankings#*']);
    storage.allowObjects(analyst, ['get'], 'projects/*');
    storage.allowObjects(
      analyst,
      ['put'],
      'crawls/*/work/outside.parquet',
      'crawls/*/work/visited.zst',
      'crawls/*/work/kept/*',
    );
    names.allowKey(analyst);
    storage.allowTable(analyst, ['get'], [LOGINS_PARTITION]);
    storage.allowTable(planner, ['delete'], [LOGINS_PARTITION]);
    storage.allowObjects(analyst, ['put', 'delete'], 'comparisons/*');

    const definition = crawlMachine({ planner: planner.lambda.functionArn, analyst: analyst.lambda.functionArn });
    this.stateMachine = new StateMachine(this, 'Machine', {
      stateMachineName: names.machine.name,
      definitionBody: DefinitionBody.fromString(JSON.stringify(definition)),
      // Under this prefix the group does not count against the small policy that lets Step Functions write logs.
      logs: {
        destination: logGroup(this, platform, `/aws/vendedlogs/states/${names.machine.name}`),
        level: LogLevel.ERROR,
      },
    });
    for (const { lambda } of [planner, analyst]) lambda.grantInvoke(this.stateMachine);
    acknowledge(
      this.stateMachine,
      'SF1',
      'Errors are logged. Step Functions keeps the whole history for 90 days, and a copy would cost by the wave.',
    );
    acknowledge(this.stateMachine, 'SF2', "A crawl is one long execution, and its own history shows each step's time.");
    acknowledge(
      this.stateMachine,
      'IAM5',
      "The actions that deliver logs take no resource, and the grant to invoke covers a function's versions.",
    );
  }
}
