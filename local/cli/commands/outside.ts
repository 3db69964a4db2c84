import { Argument, type Command } from 'commander';
import { FILE_KINDS } from '../../../shared/uploads/record.ts';
import { addPlaceOptions, collect, type OnExitCode, path, wholeNumber } from './parts.ts';

export function addOutsideCommands(program: Command, onExitCode: OnExitCode): void {
  program.commandsGroup('Add data and notes:');
  addPlaceOptions(program.command('import'))
    .summary('give a project data, server logs or rankings')
    .description(
      'Reads files into a project: data to join to pages, URLs to crawl as well, server logs or search rankings.',
    )
    .addArgument(new Argument('<kind>', 'what the files hold').choices(FILE_KINDS))
    .argument('<files...>', 'plain, zipped or gzipped')
    .option('--project <which>', 'its id, name or site (default: the only one)')
    .option('--option <name=value>', 'how to read what a file leaves open (repeatable)', collect)
    .option('--json', 'as the REST API gives them')
    .addHelpText(
      'after',
      '\nExamples:\n  gossamer import log access.log.*.gz\n  gossamer import ingest sales.xlsx --project example.com',
    )
    .action(async (kind, files, flags) =>
      onExitCode(await (await import('../import-command.ts')).importCommand(kind, files, flags)),
    );

  addPlaceOptions(program.command('rankings'))
    .summary('sync with Search Console, and track keywords')
    .description(
      "Does one thing to a project's search rankings, and prints its tracked keywords, the worst drop first.",
    )
    .addArgument(
      new Argument('[action]').choices(['show', 'track', 'untrack', 'connect', 'disconnect', 'sync']).default('show'),
    )
    .argument('[words...]', "keywords, or Search Console's properties to connect")
    .option('--project <which>', 'its id, name or site (default: the only one)')
    .option('--key <file>', "a service account's JSON key, to connect with", path)
    .option('--backfill <days>', 'how far back to read (default: 486, all that Google keeps)', wholeNumber(1, 486))
    .option('--brand <keyword>', 'sets what makes a query branded (repeatable)', collect)
    .option('--json', 'as the REST API gives them')
    .addHelpText(
      'after',
      '\nExamples:\n  gossamer rankings connect sc-domain:example.com --key key.json\n  gossamer rankings track "walking boots" gaiters',
    )
    .action(async (action, words, flags) =>
      onExitCode(await (await import('../rankings-command.ts')).rankingsCommand(action, words, flags)),
    );

  const observing = (): Promise<typeof import('../observe-commands.ts')> => import('../observe-commands.ts');
  addPlaceOptions(program.command('capture'))
    .description("record one page's framework, requests, console and DOM")
    .argument('<url>', 'https:// may be left out')
    .option('--saved-login', 'use the login that is saved for its site, if there is one')
    .option('--json', 'all that was seen, as the REST API gives it')
    .action(async (url, flags) => onExitCode(await (await observing()).captureCommand(url, flags)));

  addPlaceOptions(program.command('observations'))
    .description('list captures, enrichments and findings, newest first')
    .argument('[id]', 'print all of this one; the beginning of its id will do')
    .option('--host <name>', 'only of this host')
    .option('--op <op>', 'observe or finding')
    .option('--source <source>', 'extension, webkit (captures) or agent')
    .option('--since <time>', 'such as 2026-03-01, or epoch seconds')
    .option('--limit <n>', 'how many (default: 20)')
    .option('--json', 'as the REST API gives them')
    .action(async (id, flags) => onExitCode(await (await observing()).observationsCommand(id, flags)));

  addPlaceOptions(program.command('finding'))
    .description('record a conclusion, with observations as its evidence')
    .argument('<title>')
    .option('--url <url>', 'the page that it is about')
    .option('--evidence <id>', 'an observation (repeatable)', collect)
    .option('--synthesis <text>', 'the reasoning')
    .option('--json', 'as the REST API gives it')
    .action(async (title, flags) => onExitCode(await (await observing()).findingCommand(title, flags)));
}
