import { robotsKey } from '../crawl/keys.ts';
import type { Crawl } from '../crawl/record.ts';
import { type RobotsFile, virtualRobots } from '../crawl/robots.ts';
import type { Blobs } from '../ports/blobs.ts';
import { findJson } from '../ports/stored.ts';
import { readOverview } from '../report/overview.ts';
import { originOf } from '../url/resolve.ts';

/** The robots.txt that a finished crawl obeyed where its start URL led. Null if there was none. */
export async function storedRobots(blobs: Blobs, crawl: Crawl): Promise<string | null> {
  return robotsOfOrigin(blobs, crawl, originOf((await readOverview(blobs, crawl.id)).home_url));
}

export async function robotsOfOrigin(blobs: Blobs, crawl: Crawl, origin: string): Promise<string | null> {
  const file = virtualRobots(crawl.config, origin) ?? (await findJson<RobotsFile>(blobs, robotsKey(crawl.id, origin)));
  return file !== undefined && 'text' in file && file.missing === undefined ? file.text : null;
}
