import { Argument, Command, InvalidArgumentError, Option } from 'commander';
import { COPY_FORMATS } from '../../shared/copies/kinds.ts';
import { FORMATS } from '../../shared/export/formats.ts';
import { FILE_KINDS } from '../../shared/uploads/record.ts';
import { PRODUCT_VERSION } from '../../shared/version.ts';
import { DEFAULT_DATA, DEFAULT_OUT } from './options.ts';
import { SETTING_FLAGS } from './setting-flags.ts';
import { printable } from './terminal.ts';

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

const QUERY_HELP = `
A condition is a field, a test and a value. Tests: = != > >= < <= ~ (a regex) !~ contains startswith
endswith between one_of has_value has_no_value, and not_ before a word.

Examples:
  gossamer query --where 'status_code >= 400'
  gossamer query links --where 'target_status = 404' --out broken.csv
  gossamer query issues --group-by severity,rule
  gossamer query events --logs --group-by event_bot_name
  gossamer query --where 'url ~ /blog/' --group-by depth --value count,load_time:avg --sort depth`;

function path(text: string): string {
  if (text.trim() === '' || text.startsWith('--')) throw new InvalidArgumentError('It must be a path.');
  return text;
}

function wholeNumber(min: number, max: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${min} to ${max}.`);
  };
}

function collect(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

function names(text: string, earlier: string[] = []): string[] {
  const given = text
    .toLowerCase()
    .replace(/\bnotes?\b/, 'info')
    .match(/[^\s,]+/g);
  if (given === null) throw new InvalidArgumentError('It must be severities or rules, with commas.');
  return [...earlier, ...given];
}

const crawlId = wholeNumber(1, 9_999_999_999);

function addPlaceOptions(command: Command): Command {
  return command
    .option('--data <dir>', 'where crawls are stored', path, DEFAULT_DATA)
    .addOption(
      new Option('--remote <url>', 'use a deployment or server, with the token in GOSSAMER_TOKEN').conflicts('data'),
    );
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

/** The command line. A command's code is loaded only when it runs, so that help and refusals come at once. */
export function buildProgram(onExitCode: (code: number) => void): Command {
  const program = new Command('gossamer')
    .description('Crawls a website and audits its technical SEO.')
    .version(PRODUCT_VERSION)
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(printable(text)) })
    .showHelpAfterError('Add --help to see what is accepted.')
    .addHelpText('after', '\nStart with "gossamer crawl --demo", or "gossamer crawl example.com".');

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
    .action(async (url, flags) => onExitCode(await (await import('./crawl-command.ts')).crawlCommand(url, flags)));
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
    .option('--config <file>', 'a JSON file of settings; flags override it', path)
    .option('--data <dir>', 'where crawls are stored', path, DEFAULT_DATA)
    .addHelpText('after', LOOP_HELP)
    .action(async (url, flags) => onExitCode(await (await import('./loop-command.ts')).loopCommand(url, flags)));
  addSettingOptions(loop, 'url_list');

  const resume = program
    .command('resume')
    .summary('carry on the newest unfinished crawl')
    .description('Carries on the newest unfinished crawl, whether it was paused or killed, and writes its files.')
    .argument('[id]', 'another crawl; for one that is done, this only writes its files', crawlId);
  addOutputOptions(resume, { out: 'as before', format: 'as before' }).action(async (id, flags) =>
    onExitCode(await (await import('./resume-command.ts')).resumeCommand(id, flags)),
  );

  for (const name of Object.keys(STOPS) as (keyof typeof STOPS)[]) {
    addPlaceOptions(program.command(name).description(STOPS[name]))
      .argument('[id]', 'which crawl; needed only if there are several', crawlId)
      .action(async (id, flags) =>
        onExitCode(await (await import('./steer-command.ts')).steerCommand(name, id, flags)),
      );
  }

  addPlaceOptions(program.command('list').description('list crawls, newest first'))
    .option('--limit <n>', 'how many', wholeNumber(1, 1000), 20)
    .option('--json', 'as the REST API gives them')
    .action(async (flags) => onExitCode(await (await import('./list-command.ts')).listCommand(flags)));

  addPlaceOptions(program.command('query'))
    .summary('print or export rows of a finished crawl')
    .description('Prints a filtered table of a finished crawl, counts its rows in groups, or exports them.')
    .argument(
      '[table]',
      'pages, links, issues, resources, external_links, clusters, structured_data, sitemaps, console_messages or requests',
      'pages',
    )
    .option('--crawl <id>', 'which crawl (default: the newest that is done)', crawlId)
    .addOption(
      new Option('--comparison <id>', 'the pages or issues of one that "gossamer compare" made')
        .argParser(crawlId)
        .conflicts('crawl'),
    )
    .addOption(
      new Option('--rankings [project]', "a project's search rankings").conflicts(['crawl', 'comparison', 'logs']),
    )
    .addOption(
      new Option(
        '--logs [project]',
        "a project's logs: events, pages, pages/days, pages/weeks or pages/months",
      ).conflicts(['crawl', 'comparison']),
    )
    .option('--project <which>', 'for those two: its id, name or site (default: the only one)')
    .option('--where <condition>', 'a filter; all must hold (repeatable)', collect)
    .option('--oql <json>', 'a filter as the REST API takes it')
    .option('--fields <names>', 'the columns, with commas')
    .option('--sort <keys>', 'such as depth:desc,url')
    .option('--limit <n>', 'how many rows (default: 20 in a table, else all)', wholeNumber(0, 1_000_000_000))
    .option('--group-by <names>', 'a row for each value of these fields')
    .option('--value <measures>', 'what to give for each group, such as load_time:avg (default: count)')
    .addOption(new Option('--format <format>', "(default: table, or by --out's ending)").choices(['table', ...FORMATS]))
    .option('--out <file>', 'write to this file', path)
    .option('--describe', "list the table's fields")
    .addHelpText('after', QUERY_HELP)
    .action(async (table, flags) => onExitCode(await (await import('./query-command.ts')).queryCommand(table, flags)));

  addPlaceOptions(program.command('search'))
    .description("search the text of a finished crawl's pages")
    .argument(
      '<query...>',
      'words, "a phrase", pre*, -without, title:word and more; put -- before one that starts with -',
    )
    .option('--crawl <id>', 'which crawl (default: the newest that is done)', crawlId)
    .addOption(
      new Option('--match <words>', 'of several words, any needs one, and most two')
        .choices(['any', 'most'])
        .default('any'),
    )
    .option('--lang <code>', 'only pages in this language')
    .option('--limit <n>', 'how many', wholeNumber(1, 100), 10)
    .option('--json', 'as the REST API gives them')
    .addHelpText('after', `\nExample:\n  gossamer search '"opening hours" -title:archive'`)
    .action(async (words, flags) =>
      onExitCode(await (await import('./search-command.ts')).searchCommand(words, flags)),
    );

  addPlaceOptions(program.command('insight'))
    .description('show what a crawled site is made with, how it looks and what it says')
    .addArgument(
      new Argument('<what>').choices(['technologies', 'design', 'keywords', 'duplicates', 'structured-data']),
    )
    .option('--crawl <id>', 'which crawl (default: the newest that is done)', crawlId)
    .option('--json', 'as the REST API gives it')
    .optionsGroup('For structured-data:')
    .option('--url <url>', 'only this page')
    .option('--type <type>', 'json-ld, microdata, rdfa, table, or a type such as Product')
    .option('--limit <n>', 'how many (default: 100)')
    .option('--offset <n>', 'how many to skip')
    .action(async (what, flags) =>
      onExitCode(await (await import('./insight-command.ts')).insightCommand(what, flags)),
    );

  addPlaceOptions(program.command('compare'))
    .summary('show what changed between two crawls')
    .description('Compares two finished crawls: of one site over time, or of staging and production.')
    .argument(
      '[ids...]',
      'the earlier and the later (default: the newest, and the one of its site before it)',
      (text: string, earlier: number[] = []) => [...earlier, crawlId(text)],
    )
    .option('--map-host <from=to>', "read one host as another (repeatable; default: the home pages' hosts)", collect)
    .option('--json', 'as the REST API gives it')
    .addHelpText(
      'after',
      '\nExamples:\n  gossamer compare\n  gossamer compare 3 7 --map-host staging.example.com=www.example.com',
    )
    .action(async (ids, flags) => onExitCode(await (await import('./compare-command.ts')).compareCommand(ids, flags)));

  addPlaceOptions(program.command('export'))
    .summary('keep a crawled site: as a mirror, a WARC or Markdown')
    .description('Writes a copy of what a crawl has stored. Crawl with --keep-assets for one that is whole offline.')
    .argument('[id]', 'the crawl (default: the newest)', crawlId)
    .addOption(new Option('--format <format>', 'default: as --out ends, else folder').choices(COPY_FORMATS))
    .option('--out <path>', "the file or folder to write (default: named after the site's host)", path)
    .option('--gzip', 'compress a warc, as a name with .gz does')
    .addHelpText('after', '\nExamples:\n  gossamer export\n  gossamer export 7 --out example.warc.gz')
    .action(async (id, flags) => onExitCode(await (await import('./export-command.ts')).exportCommand(id, flags)));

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
      onExitCode(await (await import('./import-command.ts')).importCommand(kind, files, flags)),
    );

  addPlaceOptions(program.command('gaps'))
    .summary('find the topics that competitors cover and a site does not')
    .description('Ranks the topics that competitors cover and a site lacks, or covers thinly, with example pages.')
    .argument('<site>', "a finished crawl's id, or a URL or folder to crawl first")
    .argument('<competitors...>', 'the same, for each competitor')
    .addOption(new Option('--kind <kind>', 'only these topics').choices(['missing', 'thin']))
    .option('--limit <n>', 'how many', wholeNumber(1, 1000), 20)
    .option('--max-urls <n>', 'the most pages to fetch of each site that is crawled (default: 500)')
    .option('--speed <n|max>', 'URLs a second for those (default: 5)')
    .option('--json', 'as the REST API gives them')
    .addHelpText(
      'after',
      '\nExamples:\n  gossamer gaps example.com example.org example.net\n  gossamer gaps 12 14 15 --kind missing',
    )
    .action(async (site, competitors, flags) =>
      onExitCode(await (await import('./gaps-command.ts')).gapsCommand([site, ...competitors], flags)),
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
      onExitCode(await (await import('./rankings-command.ts')).rankingsCommand(action, words, flags)),
    );

  addPlaceOptions(program.command('logins'))
    .description('list, save or delete the logins that crawls can use')
    .addArgument(new Argument('[action]').choices(['list', 'save', 'delete']).default('list'))
    .argument('[domain]', 'such as example.com')
    .option('--auth-file <file>', 'save the cookies in a Netscape or JSON file', path)
    .option('--auth-url <url>', 'log in at this page, in a browser')
    .option('--json', 'as the REST API gives them')
    .action(async (action, domain, flags) =>
      onExitCode(await (await import('./logins-command.ts')).loginsCommand(action, domain, flags)),
    );

  const observing = (): Promise<typeof import('./observe-commands.ts')> => import('./observe-commands.ts');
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

  addPlaceOptions(program.command('estimate'))
    .summary('estimate what a crawl costs on AWS')
    .description('Estimates what a crawl costs on AWS: beforehand from its size and speed, or from what it has used.')
    .option('--pages <n>', 'how many URLs a crawl will request')
    .option('--speed <n|max>', 'URLs a second (default: 10)')
    .addOption(new Option('--crawl <id>', 'a crawl that has run').argParser(crawlId).conflicts(['pages', 'speed']))
    .option('--json', 'as the REST API gives it')
    .addHelpText('after', '\nExample:\n  gossamer estimate --pages 1000000 --speed 100')
    .action(async (flags) => onExitCode(await (await import('./estimate-command.ts')).estimateCommand(flags)));

  program
    .command('serve')
    .summary('serve the dashboard and the APIs on this machine')
    .description(
      "Serves the dashboard and the APIs on loopback. GOSSAMER_ADMIN_TOKEN sets the admin's token; without it the first start makes one. GOSSAMER_SMTP_URL and GOSSAMER_MAIL_FROM set up e-mail, and GOSSAMER_PUBLIC_URL the links in notifications.",
    )
    .option('--port <port>', 'where to listen; 0 takes any that is free', wholeNumber(0, 65_535), 5000)
    .option('--data <dir>', 'where everything is stored', path, DEFAULT_DATA)
    .addOption(
      new Option('-l, --local', 'for your own use: no signing in, and every account is an admin').conflicts(
        'trustProxy',
      ),
    )
    .option('--exports <dir>', 'where copies of sites go (default: exports in the data folder)', path)
    .option('--control-dir <dir>', 'where control.sock and control.port go (default: the data folder)', path)
    .option('--allow-guests', 'let anyone make three small crawls a day, without an account')
    .option(
      '--trust-proxy <addresses>',
      'believe the forwarding headers of these addresses or networks',
      (text: string, earlier: string[] = []) => [...earlier, ...text.split(',').map((one) => one.trim())],
    )
    .option('--allow-private', 'let crawls reach loopback, private and link-local addresses')
    .option(
      '--archive-after <days>',
      "move older crawls to the data folder's archive/ (default: never)",
      wholeNumber(0, 36_500),
    )
    .action(async (flags) => onExitCode(await (await import('./serve-command.ts')).serveCommand(flags)));

  addPlaceOptions(program.command('mcp'))
    .summary('let an AI assistant crawl, search and audit')
    .description('Speaks the Model Context Protocol on standard input and output, until its input is closed.')
    .addOption(
      new Option('--allow-private', 'let crawls reach loopback, private and link-local addresses').conflicts('remote'),
    )
    .action(async (flags) => onExitCode(await (await import('./mcp-command.ts')).mcpCommand(flags)));

  program
    .command('rules')
    .description('list the audit rules')
    .option('--json', 'as JSON, with why each matters and how to fix it')
    .option('--config <file>', 'as a configuration has them, with its own', path)
    .action(async (flags) => onExitCode(await (await import('./rules-command.ts')).rulesCommand(flags)));
  return program;
}
