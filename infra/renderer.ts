import { Construct } from 'constructs';
import { RENDERER_SECONDS } from '../shared/aws/limits.ts';
import { MEMORY_MB } from '../shared/ports/cloud-sizes.ts';
import type { Foundation } from './foundation.ts';
import { Worker } from './worker.ts';

/**
 * Chromium. It runs strangers' scripts without a sandbox, so its role may write its own log and nothing else, and it is
 * not even told where the data is. The fetcher, or a job, hands it a page, and stores what comes back.
 */
export class Renderer extends Construct {
  readonly worker: Worker;

  constructor(scope: Construct, id: string, { platform, vpc }: Foundation) {
    super(scope, id);
    this.worker = new Worker(this, 'Worker', {
      // The packaged Chromium is for x64 only.
      platform: { ...platform, cpu: 'x64', environment: { ALLOWED_ADDRESSES: platform.environment.ALLOWED_ADDRESSES } },
      bundle: 'render',
      description: 'Renders a page in Chromium, or measures it with Lighthouse',
      memoryMb: MEMORY_MB.renderer,
      seconds: RENDERER_SECONDS,
      needs: 'chromium',
      vpc,
    });
  }
}
