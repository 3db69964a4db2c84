import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { ACCOUNT, arnOf, REGION } from '../../aws/calls.ts';

const ROOT = join(import.meta.dirname, '../../..');

/** Runs the app as `cdk deploy` does, with cdk.json's context and these settings. */
export async function synthesise(folder, settings = {}, env = {}, root = ROOT) {
  const { app, context } = JSON.parse(readFileSync(join(root, 'cdk.json'), 'utf8'));
  const CDK_CONTEXT_JSON = JSON.stringify({ ...context, ...settings });
  await promisify(execFile)(process.execPath, app.split(' ').slice(1), {
    cwd: root,
    env: { ...process.env, CDK_OUTDIR: folder, CDK_CONTEXT_JSON, ...env },
  });
  return JSON.parse(readFileSync(join(folder, 'Gossamer.template.json'), 'utf8'));
}

/** What `Ref` and `Fn::GetAtt` give for each type. `name` is the resource's own, or one that CloudFormation would make. */
const ATTRIBUTES = {
  'AWS::DynamoDB::Table': (name) => ({ Ref: name, Arn: arnOf('dynamodb', `table/${name}`) }),
  'AWS::S3::Bucket': (name) => ({ Ref: name.toLowerCase(), Arn: `arn:aws:s3:::${name.toLowerCase()}` }),
  'AWS::SQS::Queue': (name, urls) => ({
    Ref: `${urls.aws}/${ACCOUNT}/${name}.fifo`,
    Arn: arnOf('sqs', `${name}.fifo`),
    QueueName: `${name}.fifo`,
  }),
  'AWS::IAM::Role': (name) => ({ Ref: name, Arn: `arn:aws:iam::${ACCOUNT}:role/${name}` }),
  'AWS::Lambda::Function': (name) => ({ Ref: name, Arn: arnOf('lambda', `function:${name}`) }),
  'AWS::Logs::LogGroup': (name) => ({ Ref: name, Arn: arnOf('logs', `log-group:${name}:*`) }),
  'AWS::StepFunctions::StateMachine': (name) => ({ Ref: arnOf('states', `stateMachine:${name}`) }),
  'AWS::Events::Rule': (name) => ({ Ref: name, Arn: arnOf('events', `rule/${name}`) }),
  'AWS::ApiGatewayV2::Api': (_, urls) => ({ Ref: 'rehearsal', ApiEndpoint: urls.api }),
};

/** The template with every reference worked out. `all(type)` lists resources as their properties, `id`, `Ref` and `Arn`. */
export function resolveTemplate({ Resources, Outputs }, urls) {
  const attributes = {
    'AWS::Partition': { Ref: 'aws' },
    'AWS::Region': { Ref: REGION },
    'AWS::AccountId': { Ref: ACCOUNT },
  };
  for (const [id, { Type, Properties = {} }] of Object.entries(Resources)) {
    const name = [Properties.FunctionName, Properties.StateMachineName, Properties.Name, id].find(
      (one) => typeof one === 'string',
    );
    attributes[id] = ATTRIBUTES[Type]?.(name, urls) ?? { Ref: name };
  }
  const attribute = (id, name) => {
    if (attributes[id]?.[name] === undefined) throw new Error(`The rehearsal does not know ${id}.${name}.`);
    return attributes[id][name];
  };
  const resolve = (value) => {
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map(resolve);
    if (value.Ref) return attribute(value.Ref, 'Ref');
    if (value['Fn::GetAtt']) return attribute(...value['Fn::GetAtt']);
    if (value['Fn::Join']) return resolve(value['Fn::Join'][1]).join(value['Fn::Join'][0]);
    if (value['Fn::Sub']) return value['Fn::Sub'].replace(/\$\{(.*?)\}/g, (_, id) => attribute(id, 'Ref'));
    return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, resolve(inner)]));
  };
  const resources = Object.entries(Resources).map(([id, { Type, Properties }]) => ({
    id,
    Type,
    ...resolve(Properties),
    ...attributes[id],
  }));
  return {
    all: (type) => resources.filter(({ Type }) => Type.startsWith(type) && (type.endsWith(':') || Type === type)),
    outputs: Object.fromEntries(Object.entries(Outputs).map(([name, { Value }]) => [name, resolve(Value)])),
  };
}
