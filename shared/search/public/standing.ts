import type { Caller } from '../../accounts/access.ts';
import type { Crawl } from '../../crawl/record.ts';
import { Refusal } from '../../errors.ts';
import { getProject } from '../../projects/projects.ts';
import type { Searcher } from '../searcher.ts';
import { findPublicChoice, type PublicChoice } from './choice.ts';

export interface PublicStanding extends Pick<PublicChoice, 'passedOver'> {
  readonly isPublic: boolean;
  /** What visitors search, or would if the project were public. */
  readonly crawl: Crawl | undefined;
  /** How many pages they can find. Undefined until the crawl has its index. */
  readonly pages: number | undefined;
}

/** What a project's owner is told of its visitors' search. */
export async function publicStanding(searcher: Searcher, caller: Caller, projectId: number): Promise<PublicStanding> {
  const { table } = searcher.ports;
  const project = await getProject(table, caller, projectId);
  const isPublic = Boolean(project.publicSince);
  const served = isPublic ? await searcher.current(project, 'public').catch(ifRefused) : undefined;
  const { published, passedOver } = await findPublicChoice(table, project);
  const chosen = published.at(-1);
  const crawl = served ?? chosen;
  const index = crawl?.index ? await searcher.open(crawl).catch(ifRefused) : undefined;
  const waiting = chosen && chosen.id !== crawl?.id ? [{ crawl: chosen, reason: 'It has no index yet.' }] : [];
  const pages = index?.column('is_public').filter(Boolean).length;
  return { isPublic, crawl, pages, passedOver: [...waiting, ...passedOver] };
}

/** An index that is still being built is refused. */
function ifRefused(error: unknown): undefined {
  if (!(error instanceof Refusal)) throw error;
}
