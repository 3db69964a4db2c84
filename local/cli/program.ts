import { Command } from 'commander';
import { PRODUCT_VERSION } from '../../shared/version.ts';
import { addCrawlingCommands } from './commands/crawling.ts';
import { addOutsideCommands } from './commands/outside.ts';
import type { OnExitCode } from './commands/parts.ts';
import { addResultsCommands } from './commands/results.ts';
import { addServingCommands } from './commands/serving.ts';
import { printable } from './terminal.ts';

/** The command line. A command's code is loaded only when it runs, so that help and refusals come at once. */
export function buildProgram(onExitCode: OnExitCode): Command {
  const program = new Command('gossamer')
    .description('Crawls a website and audits its technical SEO.')
    .version(PRODUCT_VERSION)
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(printable(text)) })
    .showHelpAfterError('Add --help to see what is accepted.')
    .addHelpText('after', '\nStart with "gossamer crawl --demo", or "gossamer crawl example.com".');
  addCrawlingCommands(program, onExitCode);
  addResultsCommands(program, onExitCode);
  addOutsideCommands(program, onExitCode);
  addServingCommands(program, onExitCode);
  return program;
}
