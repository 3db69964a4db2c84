/** Watches the rehearsal's functions from outside, through Linux's /proc. */
import { globSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Instance, Lambda, World } from './world.ts';

export interface Call {
  readonly lambda: Lambda;
  /** A step of the workflow, `Fetch`, or `Other`. */
  readonly name: string;
  readonly seconds: number;
  readonly cpuSeconds: number;
  readonly peakMb: number;
  readonly diskMb: number;
}

const TICKS_PER_SECOND = 100;

function cpuSecondsOf({ child }: Instance): number {
  const [user = 0, system = 0] = readFileSync(`/proc/${child.pid}/stat`, 'utf8').split(' ').slice(13, 15).map(Number);
  return (user + system) / TICKS_PER_SECOND;
}

function diskMbOf({ disk }: Instance): number {
  const sizes = globSync(join(disk, '**')).map((path) => statSync(path, { throwIfNoEntry: false })?.size ?? 0);
  return sizes.reduce((sum, size) => sum + size, 0) / 2 ** 20;
}

/** The list grows as calls end. */
export function watchCalls(world: World): Call[] {
  const calls: Call[] = [];
  world.lambda.onCall = (instance: Instance, event: { step?: string; Records?: unknown }): Disposable => {
    const folder = `/proc/${instance.child.pid}`;
    // Resets the peak.
    writeFileSync(`${folder}/clear_refs`, '5');
    const [start, cpuBefore] = [performance.now(), cpuSecondsOf(instance)];
    let diskMb = 0;
    const timer = setInterval(() => {
      diskMb = Math.max(diskMb, diskMbOf(instance));
    }, 500);
    return {
      [Symbol.dispose](): void {
        clearInterval(timer);
        calls.push({
          lambda: instance.lambda,
          name: event.step ?? (event.Records ? 'Fetch' : 'Other'),
          seconds: (performance.now() - start) / 1000,
          cpuSeconds: cpuSecondsOf(instance) - cpuBefore,
          peakMb: Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`${folder}/status`, 'utf8'))?.[1]) / 1024,
          diskMb,
        });
      },
    };
  };
  return calls;
}
