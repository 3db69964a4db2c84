import { type Command, Option } from 'commander';
import { DEFAULT_DATA } from '../options.ts';
import { addPlaceOptions, type OnExitCode, path, wholeNumber } from './parts.ts';

export function addServingCommands(program: Command, onExitCode: OnExitCode): void {
  program.commandsGroup('Serve:');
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
    .action(async (flags) => onExitCode(await (await import('../serve-command.ts')).serveCommand(flags)));

  addPlaceOptions(program.command('mcp'))
    .summary('let an AI assistant crawl, search and audit')
    .description('Speaks the Model Context Protocol on standard input and output, until its input is closed.')
    .addOption(
      new Option('--allow-private', 'let crawls reach loopback, private and link-local addresses').conflicts('remote'),
    )
    .action(async (flags) => onExitCode(await (await import('../mcp-command.ts')).mcpCommand(flags)));
}
