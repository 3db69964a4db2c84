import { type Command, InvalidArgumentError, Option } from 'commander';
import { DEFAULT_DATA } from '../options.ts';

/** Told how a command has ended. */
export type OnExitCode = (code: number) => void;

export function path(text: string): string {
  if (text.trim() === '' || text.startsWith('--')) throw new InvalidArgumentError('It must be a path.');
  return text;
}

export function wholeNumber(min: number, max: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${min} to ${max}.`);
  };
}

export function collect(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

export const crawlId = wholeNumber(1, 9_999_999_999);

export function addPlaceOptions(command: Command): Command {
  return command
    .option('--data <dir>', 'where crawls are stored', path, DEFAULT_DATA)
    .addOption(
      new Option('--remote <url>', 'use a deployment or server, with the token in GOSSAMER_TOKEN').conflicts('data'),
    );
}
