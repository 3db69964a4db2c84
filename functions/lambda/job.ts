import { awsBrowser, awsServicePorts } from '../../shared/aws/ports.ts';
import { putInUserBucket } from '../../shared/aws/user-buckets.ts';
import { handleJob } from '../job.ts';

const ports = { ...awsServicePorts(), putInUserBucket, browser: awsBrowser() };

export function handler(event: unknown): Promise<void> {
  return handleJob(ports, event);
}
