import { resolve } from 'node:path';
import { ADMIN } from '../../shared/accounts/access.ts';
import { RULES } from '../../shared/audit/rules.ts';
import { createCrawl } from '../../shared/crawl/control.ts';
import { isResumable, nextCrawlId, readCrawl } from '../../shared/crawl/record.ts';
import { InputError } from '../../shared/errors.ts';
import { vetConfig } from '../../shared/projects/configs.ts';
import { projectOfSite } from '../../shared/projects/projects.ts';
import { counted } from '../../shared/text/strings.ts';
import type { JoinFlags } from '../import/join.ts';
import { lock } from '../lock.ts';
import { withLogin } from '../logins/log-in.ts';
import { COMMAND_REACH, outletsFrom } from '../outlets.ts';
import { HOSTING_RULES, namesFolder, openFolder, type SiteFolder } from '../site-folder/folder.ts';
import { openStore } from '../store.ts';
import { type OutputFlags, outputOf } from './options.ts';
import { type Order, saveOrder } from './order.ts';
import { serveAtUsualPort } from './own-site.ts';
import { prepareOutput } from './prepare-output.ts';
import { runOrder } from './run-order.ts';
import type { SettingFlags } from './setting-flags.ts';
import { configFrom } from './settings.ts';
import { notify } from './terminal.ts';

export interface CrawlFlags extends OutputFlags, SettingFlags, JoinFlags {
  readonly demo?: boolean;
  readonly baseUrl?: string;
}

export async function crawlCommand(url: string | undefined, flags: CrawlFlags): Promise<number> {
  if (flags.demo && url !== undefined) throw new InputError('Give a URL or --demo, not both.');
  if (flags.joinOption && !flags.join) throw new InputError('--join-option goes with --join.');
  const folder = folderIn(url, flags);
  await using own = flags.demo || folder ? await serveAtUsualPort(folder, flags.data) : undefined;
  const given = await configFrom(own?.url ?? url, flags, own && { max_speed: 'max' });
  const hosting = Object.fromEntries(HOSTING_RULES.map((id) => [id, { enabled: false }]));
  const output = { ...outputOf(flags), folder };
  // A rule that a configuration names reports in full.
  const named = Object.fromEntries(RULES.flatMap(({ id }) => (output.failOn.includes(id) ? [[id, {}]] : [])));
  const config = { ...given, rules: { ...named, ...(folder && hosting), ...given.rules } };
  await prepareOutput(output, config);
  const pace = config.max_speed === 'max' ? 'at full speed' : `at up to ${config.max_speed} URLs a second`;
  const what =
    config.url_list.length > 0
      ? `a list of ${counted(config.url_list.length, 'URL')}`
      : `${flags.demo ? 'the demo site, ' : ''}${folder ? describeFolder(url, folder) : ''}${config.start_url}`;
  const announcement = `Crawling ${what} ${pace}. Ctrl-C pauses.`;
  if (flags.remote !== undefined) {
    const { crawlRemotely } = await import('../remote/commands.ts');
    return await crawlRemotely(flags.remote, config, output, announcement, flags);
  }

  if (config.js_rendering || config.cwv_sample_size > 0)
    (await import('../../shared/render/find-chromium.ts')).findChromium();
  const outlets = outletsFrom(process.env, COMMAND_REACH);
  const store = openStore(resolve(flags.data));
  const loggedIn = await withLogin(store, config, flags);
  const project = await projectOfSite(store.table, ADMIN, config.start_url);
  await using joined = flags.join && (await import('../import/join.ts')).joinHere(store, project.id);
  const withFiles = (await joined?.addTo(loggedIn, flags)) ?? loggedIn;
  const vetted = await vetConfig({ ...store, outlets }, ADMIN, project.id, withFiles);
  const id = await nextCrawlId(store);
  using _lock = lock(store, id);
  await createCrawl(store, { ...vetted, id, configId: null, attended: true });
  joined?.keepWhile(async () => isResumable(await readCrawl(store.table, id)));
  const order: Order = { ...output, crawlId: id, ownPort: own?.port ?? null };
  await saveOrder(store.table, order);
  notify(announcement);
  return await runOrder(store, order);
}

function folderIn(typed: string | undefined, { baseUrl, remote }: CrawlFlags): SiteFolder | null {
  if (typed === undefined || !namesFolder(typed)) {
    if (baseUrl !== undefined) throw new InputError('--base-url goes with a folder, as in "gossamer crawl ./dist".');
    return null;
  }
  if (remote !== undefined) throw new InputError('A folder is served on this machine, so it cannot go with --remote.');
  return openFolder(typed, baseUrl);
}

function describeFolder(typed: string | undefined, { baseUrl }: SiteFolder): string {
  return `${typed}${baseUrl === null ? '' : `, built for ${baseUrl},`} as `;
}
