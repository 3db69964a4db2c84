import { Stack } from 'aws-cdk-lib';
import { Rule, RuleTargetInput } from 'aws-cdk-lib/aws-events';
import { LambdaFunction } from 'aws-cdk-lib/aws-events-targets';
import { PolicyStatement, Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { CfnSchedule, CfnScheduleGroup } from 'aws-cdk-lib/aws-scheduler';
import { Construct } from 'constructs';
import type { UpkeepEvent } from '../functions/upkeep.ts';
import { OBSERVATIONS_FOLDER } from '../shared/observe/keys.ts';
import { SWEEP_MINUTES } from '../shared/ports/scheduler.ts';
import { UPLOADS_FOLDER } from '../shared/uploads/record.ts';
import type { Foundation } from './foundation.ts';
import { type Platform, Worker } from './worker.ts';

const SWEEP: UpkeepEvent = { sweep: true };

/** Scheduled crawls and the sweep: the function that runs them, and the clocks and events that call it. */
export class Schedules extends Construct {
  readonly upkeep: Worker;
  /** What a function needs to set alarms. */
  readonly environment: Platform['environment'];
  readonly #foundation: Foundation;
  readonly #role: Role;

  constructor(scope: Construct, id: string, foundation: Foundation) {
    super(scope, id);
    const { platform, names, vpc } = foundation;
    const stack = Stack.of(this);
    const group = new CfnScheduleGroup(this, 'Group', { name: names.machine.name });

    const { name: functionName, arn: functionArn } = names.upkeep;
    this.#foundation = foundation;
    this.#role = new Role(this, 'Role', {
      assumedBy: new ServicePrincipal('scheduler.amazonaws.com', {
        conditions: { StringEquals: { 'aws:SourceAccount': stack.account } },
      }),
    });
    this.#role.addToPolicy(new PolicyStatement({ actions: ['lambda:InvokeFunction'], resources: [functionArn] }));
    this.environment = { SCHEDULE_GROUP: group.ref, SCHEDULE_ROLE_ARN: this.#role.roleArn, UPKEEP_ARN: functionArn };

    this.upkeep = new Worker(this, 'Upkeep', {
      platform,
      bundle: 'upkeep',
      description: 'Starts scheduled crawls, and restarts or tidies what needs it',
      memoryMb: 512,
      seconds: 300,
      environment: this.environment,
      options: { functionName },
      // A webhook's later tries come from where its first did.
      vpc,
    });
    this.allowService(this.upkeep);
    foundation.storage.allowObjects(this.upkeep, ['get'], 'crawls/*/results/survey.json');

    new CfnSchedule(this, 'Sweep', {
      groupName: group.ref,
      scheduleExpression: `rate(${SWEEP_MINUTES} minutes)`,
      flexibleTimeWindow: { mode: 'OFF' },
      target: {
        arn: this.upkeep.lambda.functionArn,
        roleArn: this.#role.roleArn,
        input: JSON.stringify(SWEEP),
        retryPolicy: { maximumRetryAttempts: 0 },
      },
    });
    // These events are best effort. They only spare a dead crawl the wait for the next sweep.
    new Rule(this, 'ExecutionDied', {
      eventPattern: {
        source: ['aws.states'],
        detailType: ['Step Functions Execution Status Change'],
        detail: { stateMachineArn: [names.machine.arn], status: ['FAILED', 'TIMED_OUT', 'ABORTED'] },
      },
      targets: [new LambdaFunction(this.upkeep.lambda, { event: RuleTargetInput.fromObject(SWEEP) })],
    });
  }

  /** All that it takes to start, steer, schedule and delete crawls. */
  allowService(worker: Worker): void {
    const { storage, names } = this.#foundation;
    storage.allowTable(worker, ['get', 'list', 'create', 'update', 'delete']);
    storage.allowObjects(worker, ['delete'], 'crawls/*', 'comparisons/*', 'projects/*', `${UPLOADS_FOLDER}*`);
    storage.allowObjects(worker, ['put'], 'crawls/*/work/url-list.zst');
    storage.allowObjects(worker, ['delete'], `${OBSERVATIONS_FOLDER}*`);
    names.allowControl(worker);
    names.allowJobs(worker);
    const alarms = Stack.of(this).formatArn({
      service: 'scheduler',
      resource: 'schedule',
      resourceName: `${names.machine.name}/crawl-*`,
    });
    worker.allow(['scheduler:CreateSchedule', 'scheduler:DeleteSchedule'], [alarms]);
    worker.allow(['iam:PassRole'], [this.#role.roleArn], {
      StringEquals: { 'iam:PassedToService': 'scheduler.amazonaws.com' },
    });
  }
}
