/** Counts at the emulators' door what AWS would bill, apart from the crawl's own meter. */
import { noUsage, type Usage } from '../../shared/usage/usage.ts';
import type { AwsRequest, Forward, World } from './world.ts';

export interface Traffic extends Usage {
  /** Bytes to and from S3. */
  bytesMoved: number;
}

/** Counts the requests of the functions whose role's name matches. The figures grow as they come. */
export function watchRequests(world: World, callers: RegExp): Traffic {
  const traffic = { ...noUsage(), bytesMoved: 0 };
  world.aws.tamper = async (request: AwsRequest, forward: Forward): Promise<unknown> => {
    const { caller, service, method, operation, url, body, json } = request;
    if (!callers.test(caller)) return undefined;
    const reply = await forward(service === 'dynamodb' ? { ...json, ReturnConsumedCapacity: 'TOTAL' } : undefined);
    if (service === 'dynamodb') {
      // A write whose condition fails is billed too, and reports nothing.
      const [{ CapacityUnits = 1 } = {}] = [JSON.parse(String(reply.body)).ConsumedCapacity].flat();
      traffic[operation === 'GetItem' || operation === 'Query' ? 'table_read_units' : 'table_write_units'] +=
        CapacityUnits;
    }
    // Polling an empty queue goes on with or without a crawl.
    if (service === 'sqs' && (operation !== 'ReceiveMessage' || String(reply.body).includes('MessageId')))
      traffic.queue_requests++;
    if (service === 's3' && !url.searchParams.has('delete')) {
      traffic[method === 'GET' && !url.searchParams.has('list-type') ? 'object_reads' : 'object_writes']++;
      traffic.bytesMoved += body.length + reply.body.length;
      if (method === 'PUT' && !url.pathname.includes('/work/')) traffic.stored_bytes += body.length;
    }
    return reply;
  };
  return traffic;
}
