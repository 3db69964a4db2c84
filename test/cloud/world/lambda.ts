import { fork } from 'node:child_process';
import { copyFileSync, globSync, mkdtempSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { findChromium } from '../../../shared/render/find-chromium.ts';
import { REGION, SECRET_KEY } from '../../aws/calls.ts';
import { namedError } from '../../aws/state-machine.ts';

/** A new account's limits. */
const MAX_CONCURRENCY = 10;
const MAX_MEMORY_MB = 3008;
const MAX_PACKAGE_BYTES = 250 * 1024 * 1024;
const MAX_PAYLOAD_BYTES = 6 * 1024 * 1024;
const MAX_ENVIRONMENT_BYTES = 4096;

/** It starts Chromium, and looks for the system's libraries. */
const RENDERER_RIGHTS = ['--allow-child-process', '--allow-fs-read=/usr/lib*'];

/** Off Linux, the packaged DuckDB cannot be loaded, and the checkout's own stands in. */
const HOST_MODULES = process.platform === 'linux' ? undefined : join(import.meta.dirname, '../../../node_modules');
/** The renderer runs the packaged Chromium, as on AWS. The machine's own stands in only where that one cannot run. */
const HOST_BROWSER = process.platform === 'linux' && process.arch === 'x64' ? undefined : findChromium()[0].program;

/**
 * The template's functions. Each instance is a process that has only its package, its environment and a disk of its
 * own, and Node's permission model keeps it to those.
 */
export class LambdaService {
  logs = [];
  instances = new Set();
  /** Told of each call. What it returns is disposed of when the call ends. */
  onCall = () => undefined;
  #functions;
  #folder;
  #world;

  constructor(functions, folder, world) {
    this.#functions = functions;
    this.#folder = realpathSync(folder);
    this.#world = world;
    copyFileSync(join(import.meta.dirname, 'runtime.mjs'), join(folder, 'runtime.mjs'));
    for (const lambda of functions) {
      const files = globSync(join(this.#packageOf(lambda), '**'));
      const tooLarge = {
        package: files.reduce((sum, file) => sum + statSync(file).size, 0) > MAX_PACKAGE_BYTES,
        environment: JSON.stringify(lambda.Environment.Variables).length > MAX_ENVIRONMENT_BYTES,
        memory: lambda.MemorySize > MAX_MEMORY_MB,
        'time-out': lambda.Timeout > 900,
        reservation: lambda.ReservedConcurrentExecutions > 0,
      };
      for (const [what, isOver] of Object.entries(tooLarge))
        if (isOver) world.violate(`${lambda.id} has too large a ${what}`);
    }
  }

  find(nameOrArn) {
    return this.#functions.find(({ Ref, Arn }) => Ref === nameOrArn || Arn === nameOrArn);
  }

  async invoke(nameOrArn, event) {
    const lambda = this.find(nameOrArn);
    const all = [...this.instances];
    if (all.filter(({ call }) => call).length >= MAX_CONCURRENCY) throw namedError('Lambda.TooManyRequestsException');
    const instance = all.find((one) => one.lambda === lambda && !one.call) ?? this.#spawn(lambda);
    instance.call = Promise.withResolvers();
    const timer = setTimeout(() => {
      this.#world.violate(`${lambda.id} ran out of time`);
      instance.child.kill('SIGKILL');
    }, lambda.Timeout * 1000);
    try {
      using _ = this.onCall(instance, event);
      const message = {
        event: this.#measured(lambda, JSON.stringify(event)),
        deadline: Date.now() + lambda.Timeout * 1000,
      };
      void instance.ready.then(() => instance.child.send(message, () => {}));
      return JSON.parse(this.#measured(lambda, await instance.call.promise));
    } finally {
      clearTimeout(timer);
      instance.call = undefined;
    }
  }

  /** Kills the instances of the functions whose id has this in it. */
  kill(part = '') {
    for (const instance of this.instances) {
      if (!instance.lambda.id.includes(part)) continue;
      this.instances.delete(instance);
      instance.child.kill('SIGKILL');
    }
  }

  #measured(lambda, payload) {
    if (Buffer.byteLength(payload) > MAX_PAYLOAD_BYTES) this.#world.violate(`${lambda.id} has too large a payload`);
    return payload;
  }

  #packageOf({ Code }) {
    return join(this.#folder, `asset.${Code.S3Key.replace('.zip', '')}`);
  }

  #spawn(lambda) {
    const disk = mkdtempSync(join(this.#folder, 'tmp-'));
    const runtime = join(this.#folder, 'runtime.mjs');
    const readable = [runtime, this.#packageOf(lambda), disk, HOST_MODULES, HOST_BROWSER]
      .filter(Boolean)
      .map((path) => `--allow-fs-read=${path}`);
    const child = fork(runtime, {
      cwd: this.#packageOf(lambda),
      execArgv: [
        '--permission',
        '--allow-addons',
        '--no-warnings',
        ...(lambda.id.includes('Renderer') ? RENDERER_RIGHTS : []),
        ...readable,
        `--allow-fs-write=${disk}`,
        `--max-old-space-size=${lambda.MemorySize}`,
      ],
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
      env: {
        ...lambda.Environment.Variables,
        _HANDLER: lambda.Handler,
        AWS_REGION: REGION,
        AWS_ACCESS_KEY_ID: this.#world.roleName(lambda.Role),
        AWS_SECRET_ACCESS_KEY: SECRET_KEY,
        AWS_ENDPOINT_URL: this.#world.endpoint,
        AWS_EC2_METADATA_DISABLED: 'true',
        AWS_LAMBDA_FUNCTION_MEMORY_SIZE: String(lambda.MemorySize),
        TMPDIR: disk,
        ...(HOST_MODULES && { NODE_PATH: HOST_MODULES }),
        ...(HOST_BROWSER && { CHROME_PATH: HOST_BROWSER }),
      },
    });
    const started = Promise.withResolvers();
    const instance = { lambda, child, disk, ready: started.promise, call: undefined };
    let stderr = '';
    child.stderr.on('data', (chunk) => {
      stderr += chunk;
    });
    child.on('message', ({ ready, log, result, error }) => {
      if (ready) started.resolve();
      else if (log) this.logs.push(log);
      else if (error) {
        this.logs.push(JSON.stringify({ level: 'error', message: error }));
        instance.call.reject(namedError(error.errorType, JSON.stringify(error)));
      } else instance.call.resolve(result);
    });
    child.on('close', (code) => {
      this.instances.delete(instance);
      if (code !== null) this.#world.violate(`${lambda.id} crashed: ${stderr.slice(-1500)}`);
      instance.call?.reject(namedError('Lambda.Unknown'));
    });
    this.instances.add(instance);
    return instance;
  }
}
