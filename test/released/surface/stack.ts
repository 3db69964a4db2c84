import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { synthesise } from '../../cloud/world/template.ts';
import { temporaryFolder } from '../../support/basics.ts';

/**
 * The types that hold data, work under way or the address. CloudFormation replaces such a resource with an empty one if
 * its logical id changes, or one of the properties that are named here.
 */
const STATEFUL = {
  'AWS::DynamoDB::Table': ['TableName', 'KeySchema', 'LocalSecondaryIndexes'],
  'AWS::S3::Bucket': ['BucketName'],
  'AWS::SQS::Queue': ['QueueName', 'FifoQueue'],
  'AWS::Scheduler::ScheduleGroup': ['Name'],
  'AWS::StepFunctions::StateMachine': ['StateMachineName', 'StateMachineType'],
  'AWS::ApiGatewayV2::Api': ['ProtocolType'],
  'Custom::GossamerSetup': ['TokenParameter'],
};

/** Lists what `gossamer-crawler/cdk` exports, and what a deployment must keep through an upgrade. */
export async function stackLines(build) {
  return [...(await exportLines(build)), ...(await templateLines(build))];
}

async function exportLines({ root, load }) {
  const read = (path) => readFileSync(join(root, path), 'utf8');
  const entry = JSON.parse(read('package.json')).exports['./cdk'];
  // Types and properties exist only in the declarations, where `tsc` indents each member by four spaces.
  const declarations = read(entry.types);
  const members = (text) => text.match(/(?<=^ {4}(?:readonly )?)\w+(?=\??[:(])/gm);
  return [
    ...Object.keys(await load(entry.default)).map((name) => `cdk export ${name}`),
    ...declarations.match(/(?<=^export (?:interface|type) )\w+/gm).map((name) => `cdk type ${name}`),
    ...members(declarations).map((name) => `cdk member ${name}`),
    ...members(read('dist/infra/settings.d.ts')).map((name) => `cdk setting ${name}`),
  ];
}

async function templateLines({ root }) {
  using folder = temporaryFolder();
  const { Resources, Outputs } = await synthesise(folder.path, { cpu: process.arch }, {}, root);
  const resources = Object.entries(Resources).filter(([, { Type }]) => Type in STATEFUL);
  return [
    ...resources.flatMap(([id, { Type, Properties = {}, DeletionPolicy }]) => [
      ...STATEFUL[Type].map((name) => `stack ${Type} ${id} ${name} ${JSON.stringify(Properties[name] ?? null)}`),
      ...(DeletionPolicy === 'Retain' ? [`stack ${Type} ${id} is retained`] : []),
    ]),
    ...Object.keys(Outputs).map((name) => `stack output ${name}`),
    // Under another name a new key would be made, which opens none of the stored secrets.
    `stack secret key ${Outputs.SecretKeyParameter?.Value}`,
  ];
}
