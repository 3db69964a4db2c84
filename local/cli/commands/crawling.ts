import { Argument, type Command, InvalidArgumentError, Option } from 'commander';
import { FORMATS } from '../../../shared/export/formats.ts';
import { DEFAULT_OUT } from '../options.ts';
import { SETTING_FLAGS } from '../setting-flags.ts';
import { addPlaceOptions, collect, crawlId, type OnExitCode, path, wholeNumber } from './parts.ts';

const CRAWL_HELP = `
Examples:
  gossamer crawl --demo
  gossamer crawl example.com
  gossamer crawl localhost:3000 --speed max --render
  gossamer crawl ./dist --fail-on error --junit audit.xml
  gossamer crawl https://example.com/ --max-urls 500 --format jsonl --out audit

Ctrl-C pauses the crawl, and "gossamer resume" carries it on.
Exit codes: 0 done, 1 the gate failed, 2 could not crawl, 130 paused.`;

const LOOP_HELP = `
Examples:
  gossamer loop example.com --target-coverage 0.99 --export warc --log-file report.json
  gossamer loop https://app.example.com/ --agent --block-trackers --auth-file cookies.json

Exit codes: 0 the target is reached, 1 it is not, 2 could not crawl, 130 stopped.`;

function names(text: string, earlier: string[] = []): string[] {
  const given = text
    .toLowerCase()
    .replace(/\bnotes?\b/, 'info')
    .match(/[^\s,]+/g);
  if (given === null) throw new InvalidArgumentError('It must be severities or rules, with commas.');
  return [...earlier, ...given];
}

const STOPS = {
  pause: 'pause a crawl',
  terminate: 'end a crawl early, and audit what it has fetched',
  cancel: 'end a crawl, and discard what it has fetched',
} as const;

function addOutputOptions(command: Command, defaults: { out: string; format: string }): Command {
  command
    .option('--out <dir>', `where the report and tables go (default: ${defaults.out})`, path)
    .addOption(new Option('--format <format>', `of the tables (default: ${defaults.format})`).choices(FORMATS));
  addPlaceOptions(command);
  const gating = [
    new Option('--fail-on <names>', 'exit with 1 on a finding of these rules, or of this severity or worse').argParser(
      names,
    ),
    new Option('--min-score <n>', 'exit with 1 if the health score is lower').argParser(wholeNumber(0, 100)),
    new Option('--baseline <dir>', "an earlier crawl's --out: only new findings fail").argParser(path),
    new Option('--junit <file>', 'write a test for each rule, as JUnit XML').argParser(path),
    new Option('--sarif <file>', 'write the findings as SARIF').argParser(path),
  ];
  for (const option of gating) command.addOption(option.helpGroup('As a gate in CI:'));
  return command;
}

function addSettingOptions(command: Command, without?: string): void {
  for (const [heading, settings] of Object.entries(SETTING_FLAGS)) {
    for (const { flags, help, repeats } of settings.filter(({ key }) => key !== without)) {
      const option = new Option(flags, repeats ? `${help} (repeatable)` : help).helpGroup(`${heading}:`);
      command.addOption(repeats ? option.argParser(collect) : option);
    }
  }
}

export function addCrawlingCommands(program: Command, onExitCode: OnExitCode): void {
  program.commandsGroup('Crawl:');
  const crawl = program
    .command('crawl')
    .summary('crawl a site and write its audit')
    .description(
      'Crawls a site, audits it, and writes report.html, summary.json and tables of pages, links and issues.',
    )
    .argument('[url]', 'where to start; https:// may be left out. Or a built site, such as ./dist')
    .option('--base-url <url>', 'where that folder is published (default: as its canonical or sitemap says)')
    .option('--demo', 'crawl a small flawed site that ships with Gossamer, offline')
    .option('--config <file>', 'a JSON file of settings; flags override it', path)
    .option('--join <file>', "add a table's columns to the pages that it names (repeatable)", collect)
    .option('--join-option <name=value>', 'how to read those, if a message asks for it (repeatable)', collect);
  addOutputOptions(crawl, { out: DEFAULT_OUT, format: 'csv' })
    .addHelpText('after', CRAWL_HELP)
    .action(async (url, flags) => onExitCode(await (await import('../crawl-command.ts')).crawlCommand(url, flags)));
  addSettingOptions(crawl);

  const loop = program
    .command('loop')
    .summary('crawl and mirror a site until enough of it is downloaded')
    .description('Crawls a site, looks at what failed, adjusts its settings, and asks again. Writes a mirror of it.')
    .argument('<url>', 'where to start; https:// may be left out')
    .option('--max-iterations <n>', 'from 1 to 100 (default: 5)')
    .option('--target-coverage <ratio>', 'of downloaded to discovered URLs, from 0 to 1 (default: 0.95)')
    .option('--dest <dir>', 'where the mirror goes (default: gossamer-copy/<host>)', path)
    .option('--export <format>', 'also write folder, zip, singleHTML or warc there')
    .option('--log-file <file>', 'write a JSON report', path)
    .option('--agent', 'render every page in Chromium, and fetch what it requests')
    .option('--config <file>', 'a JSON file of settings; flags override it', path);
  addPlaceOptions(loop)
    .addHelpText('after', LOOP_HELP)
    .action(async (url, flags) => onExitCode(await (await import('../loop-command.ts')).loopCommand(url, flags)));
  addSettingOptions(loop, 'url_list');

  const resume = program
    .command('resume')
    .summary('carry on the newest unfinished crawl')
    .description('Carries on the newest unfinished crawl, whether it was paused or killed, and writes its files.')
    .argument('[id]', 'another crawl; for one that is done, this only writes its files', crawlId);
  addOutputOptions(resume, { out: 'as before', format: 'as before' }).action(async (id, flags) =>
    onExitCode(await (await import('../resume-command.ts')).resumeCommand(id, flags)),
  );

  for (const name of Object.keys(STOPS) as (keyof typeof STOPS)[]) {
    addPlaceOptions(program.command(name).description(STOPS[name]))
      .argument('[id]', 'which crawl; needed only if there are several', crawlId)
      .action(async (id, flags) =>
        onExitCode(await (await import('../steer-command.ts')).steerCommand(name, id, flags)),
      );
  }

  addPlaceOptions(program.command('list').description('list crawls, newest first'))
    .option('--limit <n>', 'how many', wholeNumber(1, 1000), 20)
    .option('--json', 'as the REST API gives them')
    .action(async (flags) => onExitCode(await (await import('../list-command.ts')).listCommand(flags)));

  addPlaceOptions(program.command('logins'))
    .description('list, save or delete the logins that crawls can use')
    .addArgument(new Argument('[action]').choices(['list', 'save', 'delete']).default('list'))
    .argument('[domain]', 'such as example.com')
    .option('--auth-file <file>', 'save the cookies in a Netscape or JSON file', path)
    .option('--auth-url <url>', 'log in at this page, in a browser')
    .option('--json', 'as the REST API gives them')
    .action(async (action, domain, flags) =>
      onExitCode(await (await import('../logins-command.ts')).loginsCommand(action, domain, flags)),
    );

  addPlaceOptions(program.command('estimate'))
    .summary('estimate what a crawl costs on AWS')
    .description('Estimates what a crawl costs on AWS: beforehand from its size and speed, or from what it has used.')
    .option('--pages <n>', 'how many URLs a crawl will request')
    .option('--speed <n|max>', 'URLs a second (default: 10)')
    .addOption(new Option('--crawl <id>', 'a crawl that has run').argParser(crawlId).conflicts(['pages', 'speed']))
    .option('--json', 'as the REST API gives it')
    .addHelpText('after', '\nExample:\n  gossamer estimate --pages 1000000 --speed 100')
    .action(async (flags) => onExitCode(await (await import('../estimate-command.ts')).estimateCommand(flags)));

  program
    .command('rules')
    .description('list the audit rules')
    .option('--json', 'as JSON, with why each matters and how to fix it')
    .option('--config <file>', 'as a configuration has them, with its own', path)
    .action(async (flags) => onExitCode(await (await import('../rules-command.ts')).rulesCommand(flags)));
}
