import { resolve } from 'node:path';
import type { CrawlConfig } from '../../shared/crawl/config.ts';
import { InputError } from '../../shared/errors.ts';
import { requireCompetitors } from '../../shared/gaps/crawl-gaps.ts';
import type { GapKind } from '../../shared/gaps/gaps.ts';
import { MODEST_CRAWL } from '../../shared/gaps/limits.ts';
import { ID_PATTERN } from '../../shared/input.ts';
import { counted } from '../../shared/text/strings.ts';
import { folderPlace, type Place, remotePlace } from '../gaps/places.ts';
import { describeGaps, withFolders } from '../gaps/view.ts';
import { RemoteApi } from '../remote/api.ts';
import { namesFolder, openFolder } from '../site-folder/folder.ts';
import { openStore } from '../store.ts';
import { openExisting, openToRead } from './folder.ts';
import type { PlaceFlags } from './options.ts';
import { explainStop } from './outcome.ts';
import { serveOwnSite } from './own-site.ts';
import { configFrom } from './settings.ts';
import { notify } from './terminal.ts';

const OWN_FOLDER = { max_speed: 'max', resource_checker: false };

export interface GapsFlags extends PlaceFlags {
  readonly kind?: GapKind;
  readonly limit: number;
  readonly maxUrls?: string;
  readonly speed?: string;
  readonly json?: true;
}

/** The first is the user's own site. */
export async function gapsCommand(typed: readonly string[], flags: GapsFlags): Promise<number> {
  // All that can be refused is, before any site is crawled.
  requireCompetitors(typed[0], typed.slice(1));
  await using served = new AsyncDisposableStack();
  const sites: (number | CrawlConfig)[] = [];
  for (const text of typed) sites.push(await siteOf(text, flags, served));
  const given = sites.filter((site) => typeof site === 'number');
  if (given.length === sites.length && (flags.maxUrls ?? flags.speed) !== undefined)
    throw new InputError('--max-urls and --speed are for the sites that are crawled, and only ids were given.');
  const place = placeOf(flags, given.length, sites.length);
  for (const id of given) await place.requireFinished(id);

  const ids: number[] = [];
  for (const [at, site] of sites.entries()) {
    if (typeof site === 'number') ids.push(site);
    else {
      const pace = site.max_speed === 'max' ? 'full speed' : `${site.max_speed} URLs a second`;
      notify(`Crawling ${typed[at]}: up to ${counted(site.max_url, 'page')}, at ${pace}.`);
      const [id, glance] = await place.crawl(site);
      if (glance.status !== 'done') return explainStop(glance, `gossamer resume ${id}${place.flag}`);
      notify(`It is crawl ${id}. Give that in its place to use it again.`);
      ids.push(id);
    }
  }
  const [crawlId = 0, ...competitorIds] = ids;
  const report = await place.compare({ crawlId, competitorIds, kind: flags.kind, limit: flags.limit, offset: 0 });
  const folders = new Map(
    typed.flatMap((text, at) => {
      const site = sites[at];
      return typeof site === 'object' && namesFolder(text) ? [[new URL(site.start_url).host, text] as const] : [];
    }),
  );
  console.log(flags.json ? JSON.stringify(report, null, 2) : withFolders(describeGaps(report), folders));
  for (const warning of report.warnings) notify(withFolders(warning, folders));
  return 0;
}

function placeOf(flags: GapsFlags, ids: number, sites: number): Place {
  if (flags.remote !== undefined) return remotePlace(new RemoteApi(flags.remote));
  return folderPlace(
    ids === sites ? openToRead(flags) : ids > 0 ? openExisting(flags) : openStore(resolve(flags.data)),
  );
}

/** A crawl's id, or how to make the crawl. */
async function siteOf(
  text: string,
  { maxUrls, speed, remote }: GapsFlags,
  served: AsyncDisposableStack,
): Promise<number | CrawlConfig> {
  if (ID_PATTERN.test(text)) return Number(text);
  // As a URL, any other number would be taken for an IP address.
  if (/^[\d,]+$/.test(text)) throw new InputError(`${text} is not a crawl's id. "gossamer list" shows them all.`);
  if (!namesFolder(text)) return configFrom(text, { maxUrls, speed }, MODEST_CRAWL);
  if (remote !== undefined) throw new InputError('A folder is served on this machine, so it cannot go with --remote.');
  const { url } = served.use(await serveOwnSite(openFolder(text, undefined), 0));
  return configFrom(url, { maxUrls, speed }, OWN_FOLDER);
}
