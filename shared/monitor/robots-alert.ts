import type { Side, Sides } from '../compare/sides.ts';
import { robotsKey } from '../crawl/keys.ts';
import type { RobotsFile } from '../crawl/robots.ts';
import { quoted } from '../input.ts';
import type { Blobs } from '../ports/blobs.ts';
import { findJson } from '../ports/stored.ts';
import type { Database } from '../query/database.ts';
import { counted } from '../text/strings.ts';
import { originOf } from '../url/resolve.ts';
import type { Alert } from './alerts.ts';

const SHOWN_LINES = 3;

/** What a robots.txt says, without its comments, spacing and order. Each rule is named with the agents that it is for. */
export function directivesOf(text: string): Set<string> {
  const directives = new Set<string>();
  let agents: string[] = [];
  let isInRules = true;
  for (const line of text.split(/\r\n?|\n/)) {
    const [, name = '', value = ''] = /^([^:#]*):([^#]*)/.exec(line)?.map((part) => part.trim()) ?? [];
    const kind = name.toLowerCase();
    if (kind === 'user-agent') agents = [...(isInRules ? [] : agents), value.toLowerCase()].slice(-100);
    else if (kind === 'sitemap') directives.add(`sitemap: ${value}`);
    else if (/^[a-z-]+$/.test(kind) && value !== '')
      for (const agent of agents) directives.add(`${kind}: ${value}${agent === '*' ? '' : ` (for ${agent})`}`);
    if (kind !== '' && kind !== 'sitemap') isInRules = kind !== 'user-agent';
  }
  return directives;
}

/** Undefined if the crawl could not read it. */
async function readDirectives(blobs: Blobs, { crawl, overview }: Side): Promise<Set<string> | undefined> {
  const file = await findJson<RobotsFile>(blobs, robotsKey(crawl.id, originOf(overview.home_url)));
  return file && 'text' in file ? directivesOf(file.text) : undefined;
}

function listed(verb: string, directives: ReadonlySet<string>): string[] {
  const more = directives.size > SHOWN_LINES ? ` and ${directives.size - SHOWN_LINES} more` : '';
  return directives.size === 0
    ? []
    : [`${verb} ${[...directives].slice(0, SHOWN_LINES).map(quoted).join(', ')}${more}`];
}

/** It is critical if it shuts out pages that were open. Reads `pairs`. */
export async function robotsAlerts(database: Database, blobs: Blobs, { previous, current }: Sides): Promise<Alert[]> {
  if (!current.crawl.config.alerts.robots_txt_changed) return [];
  const [before, now] = [await readDirectives(blobs, previous), await readDirectives(blobs, current)];
  if (before === undefined || now === undefined) return [];
  const [gained, lost] = [now.difference(before), before.difference(now)];
  if (gained.size + lost.size === 0) return [];
  const shutOut = await database.number(
    `SELECT count(*) FROM pairs WHERE current_fetch_status = 'robots_txt' AND previous_indexable`,
  );
  const changes = [...listed('gained', gained), ...listed('lost', lost)].join(', and ');
  const effect = shutOut > 0 ? `, which shuts out ${counted(shutOut, 'indexable page')}` : '';
  return [
    {
      type: 'robots_txt_changed',
      severity:
        shutOut > 0 || [...gained].some((line) => /^disallow: \/(?: \(for (?:googlebot|bingbot)\))?$/.test(line))
          ? 'critical'
          : 'warning',
      message: `robots.txt has ${changes}${effect}.`,
      count: 1,
      urls: [`${originOf(current.overview.home_url)}/robots.txt`],
    },
  ];
}
