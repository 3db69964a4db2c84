import { type Caller, requireScope } from '../accounts/access.ts';
import { asCrawler, GUEST_PAGES, giveBackGuestCrawl, takeGuestCrawl } from '../accounts/guests.ts';
import { requireTierFor } from '../accounts/tiers.ts';
import { type CrawlConfig, parseConfig } from '../crawl/config.ts';
import { type Crawl, nextCrawlId } from '../crawl/record.ts';
import { Refusal } from '../errors.ts';
import type { ServicePorts } from '../ports/ports.ts';
import { vetConfig } from './configs.ts';
import { requireReachable, startOrder } from './crawls.ts';
import { projectOfSite } from './projects.ts';

export interface QuickCrawl {
  /** A guest may give only `start_url`. */
  readonly settings: Readonly<Record<string, unknown>>;
  /** What a guest's crawls are counted by. */
  readonly address: string;
  /** Given the id that the crawl will have, it may still refuse. */
  readonly reserve?: (crawlId: number) => Promise<void>;
}

function configFor({ tier }: Caller, settings: QuickCrawl['settings']): CrawlConfig {
  if (tier !== 'guest') return parseConfig(settings);
  if (Object.keys(settings).some((key) => key !== 'start_url'))
    throw new Refusal('forbidden', 'A guest can give no setting but start_url.', { code: 'tier_too_low' });
  return parseConfig({ ...settings, max_url: GUEST_PAGES });
}

/** Crawls a URL in the project of its site, which is made if there is none. It is a guest's only way to crawl. */
export async function quickCrawl(
  ports: ServicePorts,
  asker: Caller,
  { settings, address, reserve }: QuickCrawl,
): Promise<Crawl> {
  const { table } = ports;
  const caller = asCrawler(asker);
  requireScope(caller, 'projects:write');
  const config = configFor(caller, settings);
  // These refuse before a project is made.
  requireTierFor(caller.tier, config);
  requireReachable(ports.reach, config);
  const isGuest = caller.tier === 'guest';
  if (isGuest) await takeGuestCrawl(table, address);
  try {
    const project = await projectOfSite(table, caller, config.start_url);
    const vetted = await vetConfig(ports, caller, project.id, config);
    const id = await nextCrawlId(ports);
    await reserve?.(id);
    return await startOrder(ports, { ...vetted, id, configId: null, attended: false });
  } catch (error) {
    if (isGuest && error instanceof Refusal) await giveBackGuestCrawl(table, address);
    throw error;
  }
}
