import { CommanderError } from 'commander';
import { codeOf, DISK_FULL, InputError, isDiskFull, messageOf } from '../../shared/errors.ts';
import { buildProgram } from './program.ts';
import { notify } from './terminal.ts';

const EXIT_REFUSED = 2;

/** Runs the command line and ends the process. */
export async function main(args: readonly string[]): Promise<never> {
  const streams = [process.stdout, process.stderr];
  // A reader that has had enough, such as `head`, or a terminal that was closed, is no reason to stop.
  for (const stream of streams)
    stream.on('error', (error) => ['EPIPE', 'EIO'].includes(codeOf(error)) || process.exit(EXIT_REFUSED));
  process.on('uncaughtException', (error) => process.exit(report(error)));
  let exitCode = 0;
  try {
    await buildProgram((code) => {
      exitCode = code;
    }).parseAsync(args, { from: 'user' });
  } catch (error) {
    exitCode = report(error);
  }
  await Promise.all(streams.map((stream) => new Promise((resolve) => stream.write('', resolve))));
  process.exit(exitCode);
}

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_REFUSED;
  if (error instanceof InputError) notify(error.message);
  else if (isDiskFull(error)) notify(DISK_FULL);
  else if (process.env.GOSSAMER_DEBUG && error instanceof Error) notify(error.stack ?? error.message);
  else notify(`Gossamer failed: ${messageOf(error)}\nSet GOSSAMER_DEBUG=1 to see where.`);
  return EXIT_REFUSED;
}
