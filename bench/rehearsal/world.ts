/** The part of the tests' rehearsal that the benchmarks use. */
import type { ChildProcess } from 'node:child_process';

export interface Lambda {
  readonly id: string;
  readonly MemorySize: number;
  readonly Timeout: number;
  readonly EphemeralStorage?: { readonly Size: number };
}

export interface Instance {
  readonly lambda: Lambda;
  readonly child: ChildProcess;
  readonly disk: string;
}

export interface AwsRequest {
  readonly caller: string;
  readonly service: string;
  readonly method: string;
  readonly operation?: string;
  readonly url: URL;
  readonly body: Buffer;
  readonly json: object;
}

export type Forward = (json?: object) => Promise<{ body: Buffer }>;

export interface World extends AsyncDisposable {
  readonly url: string;
  adminToken(): string;
  readonly lambda: {
    onCall(instance: Instance, event: { step?: string; Records?: unknown }): Disposable;
    kill(partOfId: string): void;
  };
  readonly aws: {
    readonly violations: readonly string[];
    tamper(request: AwsRequest, forward: Forward): Promise<unknown>;
  };
}

/** The tests have no types, so the rehearsal is imported by a URL, which `tsc` does not follow. */
export async function deploy(settings: Record<string, string | number>): Promise<World> {
  const rehearsal = await import(import.meta.resolve('../../test/cloud/world/world.ts'));
  return rehearsal.deploy(settings);
}
