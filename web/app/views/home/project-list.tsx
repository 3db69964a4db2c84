import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import { counted } from '../../../../shared/text/strings.ts';
import { useRecords, WHOLE_LIST } from '../../api/cache.ts';
import { isMoving, LIST_POLL_MS } from '../../api/crawls.ts';
import type { Crawl, Project } from '../../api/types.ts';
import { formatTime } from '../../text/format.ts';
import { readable } from '../../text/urls.ts';
import { isFound, SearchBox } from '../../ui/inputs.tsx';
import { Loaded } from '../../ui/states.tsx';
import { Pager, usePaged } from '../../ui/table.tsx';
import { CrawlBadge, CrawlFindings, CrawlScore } from '../crawl/glance.tsx';

const PAGE_SIZE = 12;
const STEPS = [
  ['Crawl', 'Watch the pages come in. It obeys robots.txt and keeps a polite pace, and you can pause at any time.'],
  ['Fix', 'Problems are ranked by severity and reach. Each says why it matters, how to fix it, and where.'],
  ['Explore', 'Filter and sort every page, link and finding, share the view, or export it as a file.'],
];

function FirstSteps(): ReactNode {
  return (
    <ol className="first-steps">
      {STEPS.map(([title, text]) => (
        <li key={title}>
          <h2>{title}</h2>
          <p>{text}</p>
        </li>
      ))}
    </ol>
  );
}

function ProjectCard({ project, crawl }: { project: Project; crawl?: Crawl }): ReactNode {
  return (
    <li className="card project">
      <header>
        <div>
          <h3 className="clipped">
            <Link href={crawl ? `/crawls/${crawl.id}` : `/projects/${project.id}`} className="covering" dir="auto">
              {project.name}
            </Link>
          </h3>
          <p className="quiet clipped">{readable(project.start_url)}</p>
        </div>
        {crawl && (crawl.state === 'done' ? <CrawlScore crawl={crawl} /> : <CrawlBadge crawl={crawl} />)}
      </header>
      <p>
        {crawl ? counted(crawl.fetched_urls, 'URL') : 'No crawl to show'}
        {crawl?.state === 'done' && <CrawlFindings crawl={crawl} />}
      </p>
      <footer className="quiet">
        <span>{crawl && formatTime(crawl.created_at)}</span>
        <Link href={`/projects/${project.id}`}>History and settings</Link>
      </footer>
    </li>
  );
}

function Projects({ projects }: { projects: readonly Project[] }): ReactNode {
  const [wanted, setWanted] = useState('');
  const recent = useRecords<{ crawls: Crawl[] }>(
    `/crawls?${WHOLE_LIST}`,
    ({ crawls }) => crawls.some(isMoving) && LIST_POLL_MS,
  );
  const usedAt = (project: Project): number => project.last_crawl_created_at ?? project.created_at;
  const found = projects.filter(({ name, start_url }) => isFound(wanted, name, start_url));
  const [shown, pager] = usePaged(
    found.sort((one, other) => usedAt(other) - usedAt(one)),
    PAGE_SIZE,
  );
  return (
    <section className="stack">
      <header className="toolbar">
        <h2>Your projects</h2>
        {projects.length > PAGE_SIZE && <SearchBox label="Find a project" value={wanted} onChange={setWanted} />}
      </header>
      <Loaded query={recent}>
        {({ crawls }) => (
          <ul className="projects">
            {shown.map((project) => (
              <ProjectCard
                key={project.id}
                project={project}
                crawl={crawls.find(({ id }) => id === project.last_crawl_id)}
              />
            ))}
          </ul>
        )}
      </Loaded>
      {found.length === 0 && <p className="quiet">No project has that in its name or address.</p>}
      <Pager {...pager} />
    </section>
  );
}

export function ProjectList(): ReactNode {
  return (
    <Loaded query={useRecords<{ projects: Project[] }>(`/projects?${WHOLE_LIST}`)}>
      {({ projects }) => (projects.length === 0 ? <FirstSteps /> : <Projects projects={projects} />)}
    </Loaded>
  );
}
