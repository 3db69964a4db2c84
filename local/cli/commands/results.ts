import { Argument, type Command, Option } from 'commander';
import { COPY_FORMATS } from '../../../shared/copies/kinds.ts';
import { FORMATS } from '../../../shared/export/formats.ts';
import { addPlaceOptions, collect, crawlId, type OnExitCode, path, wholeNumber } from './parts.ts';

const QUERY_HELP = `
A condition is a field, a test and a value. Tests: = != > >= < <= ~ (a regex) !~ contains startswith
endswith between one_of has_value has_no_value, and not_ before a word.

Examples:
  gossamer query --where 'status_code >= 400'
  gossamer query links --where 'target_status = 404' --out broken.csv
  gossamer query issues --group-by severity,rule
  gossamer query events --logs --group-by event_bot_name
  gossamer query --where 'url ~ /blog/' --group-by depth --value count,load_time:avg --sort depth`;

export function addResultsCommands(program: Command, onExitCode: OnExitCode): void {
  program.commandsGroup('Use the results:');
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
    .action(async (table, flags) => onExitCode(await (await import('../query-command.ts')).queryCommand(table, flags)));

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
      onExitCode(await (await import('../search-command.ts')).searchCommand(words, flags)),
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
      onExitCode(await (await import('../insight-command.ts')).insightCommand(what, flags)),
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
    .action(async (ids, flags) => onExitCode(await (await import('../compare-command.ts')).compareCommand(ids, flags)));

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
      onExitCode(await (await import('../gaps-command.ts')).gapsCommand([site, ...competitors], flags)),
    );

  addPlaceOptions(program.command('export'))
    .summary('keep a crawled site: as a mirror, a WARC or Markdown')
    .description('Writes a copy of what a crawl has stored. Crawl with --keep-assets for one that is whole offline.')
    .argument('[id]', 'the crawl (default: the newest)', crawlId)
    .addOption(new Option('--format <format>', 'default: as --out ends, else folder').choices(COPY_FORMATS))
    .option('--out <path>', "the file or folder to write (default: named after the site's host)", path)
    .option('--gzip', 'compress a warc, as a name with .gz does')
    .addHelpText('after', '\nExamples:\n  gossamer export\n  gossamer export 7 --out example.warc.gz')
    .action(async (id, flags) => onExitCode(await (await import('../export-command.ts')).exportCommand(id, flags)));
}
