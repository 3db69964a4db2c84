/** What `npx cdk deploy` runs. Its settings come from CDK's context: `-c maxFetchers=8`, or cdk.json. */
import { App, CfnOutput, Stack, Validations } from 'aws-cdk-lib';
import { AwsSolutionsChecks } from 'cdk-nag';
import { InputError } from '../shared/errors.ts';
import { Gossamer } from './index.ts';

/** CDK's own keys have a `:` or a `-` in them. All others are taken for ours, so that a misspelt one is refused. */
const OUR_KEY = /^\w+$/;

/** The command line gives only text. */
function typed(name: string, value: unknown): unknown {
  if (typeof value !== 'string' || name === 'stackName') return value;
  if (name === 'allowAddresses' || name === 'trustedProxies') return value.split(',').filter(Boolean);
  return /^(?:0|[1-9]\d*|true|false)$/.test(value) ? JSON.parse(value) : value;
}

const app = new App();
const context = Object.entries(app.node.getAllContext()).filter(([name]) => OUR_KEY.test(name));
const { stackName = 'Gossamer', ...settings } = Object.fromEntries(
  context.map(([name, value]) => [name, typed(name, value)]),
);
const stack = new Stack(app, String(stackName), { description: 'Gossamer, a site crawler and technical-SEO auditor' });
try {
  const { url, adminTokenParameter, secretKeyParameter, table, bucket } = new Gossamer(stack, 'Crawler', settings);
  const read = `aws ssm get-parameter --region ${stack.region} --name ${adminTokenParameter} --with-decryption --query Parameter.Value --output text`;
  new CfnOutput(stack, 'ApiUrl', { value: url, description: 'The dashboard, and the base of every API' });
  new CfnOutput(stack, 'GetAdminToken', { value: read, description: "Run this to print the admin's token" });
  new CfnOutput(stack, 'TableName', { value: table.tableName, description: 'Kept when the stack is deleted' });
  new CfnOutput(stack, 'BucketName', { value: bucket.bucketName, description: 'Kept when the stack is deleted' });
  new CfnOutput(stack, 'SecretKeyParameter', {
    value: secretKeyParameter,
    description: 'Kept when the stack is deleted',
  });
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  console.error(`${error.message}\nThe settings are listed in docs/aws.md.`);
  process.exit(2);
}
Validations.of(app).addPlugins(new AwsSolutionsChecks(app));
