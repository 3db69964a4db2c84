import { Plus, SlidersHorizontal, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link, useParams } from 'wouter';
import { formatCount } from '../../../../../shared/text/strings.ts';
import { useResults } from '../../../api/cache.ts';
import { request } from '../../../api/client.ts';
import type { Config, Project, ProjectReply, Settings } from '../../../api/types.ts';
import { readable } from '../../../text/urls.ts';
import { Card } from '../../../ui/card.tsx';
import { Confirm } from '../../../ui/dialog.tsx';
import { Empty, Loaded, Missing } from '../../../ui/states.tsx';
import { type Column, Table } from '../../../ui/table.tsx';
import { Editor } from './editor.tsx';

type Properties = Readonly<Record<string, { readonly type?: string; readonly default?: unknown }>>;
type ApiDescription = { components: { schemas: { CrawlSettings: { properties: Properties } } } };

const EMPTY: Readonly<Record<string, unknown>> = { array: [], object: {} };

function defaultsOf(properties: Properties): Settings {
  return Object.fromEntries(
    Object.entries(properties).map(([key, { type = '', default: value = EMPTY[type] }]) => [key, value]),
  );
}

/** The defaults come from the API's own description, so they are always the server's. */
function NewEditor({ project }: { project: Project }): ReactNode {
  const given = { name: '', start_url: project.start_url };
  return (
    <Loaded query={useResults<ApiDescription>('/openapi.json')}>
      {({ components: { schemas } }) => (
        <Editor project={project} id={null} saved={{ ...defaultsOf(schemas.CrawlSettings.properties), ...given }} />
      )}
    </Loaded>
  );
}

function ConfigList({ project, crawl_configs }: ProjectReply): ReactNode {
  const base = `/projects/${project.id}`;
  const add = (
    <Link href={`${base}/settings/new`} className="button">
      <Plus />
      New configuration
    </Link>
  );
  if (crawl_configs.length === 0)
    return (
      <div className="card">
        <Empty icon={SlidersHorizontal} title="No saved settings yet" action={add}>
          A configuration says what to crawl and how: limits, patterns, a login. Save one to use it again, or to
          schedule it.
        </Empty>
      </div>
    );
  const columns: Column<Config>[] = [
    {
      name: 'Name',
      className: 'share clipped',
      cell: ({ id, name }) => <Link href={`${base}/settings/${id}`}>{name}</Link>,
    },
    { name: 'Starts at', className: 'share clipped wide', cell: ({ start_url }) => readable(start_url) },
    { name: 'Most pages', className: 'number wide', cell: ({ max_url }) => formatCount(max_url) },
    {
      name: 'Speed',
      className: 'number',
      cell: ({ max_speed }) => (max_speed === 'max' ? 'No limit' : `${max_speed}/s`),
    },
    {
      name: 'Actions',
      className: 'tools',
      cell: ({ id, name }) => (
        <Confirm
          button={{ kind: 'quiet', icon: Trash2, label: `Delete ${name}` }}
          title="Delete this configuration?"
          submit="Delete"
          act={() => request('DELETE', `${base}/crawl_configs/${id}`)}
        >
          <bdi>{name}</bdi> goes for good, with its schedules. The crawls that used it stay.
        </Confirm>
      ),
    },
  ];
  return (
    <Card title="Configurations" hint="Saved settings, to crawl with or to schedule" action={add}>
      <Table label="Configurations" columns={columns} items={crawl_configs} keyOf={({ id }) => id} />
    </Card>
  );
}

export function SavedSettings(reply: ProjectReply): ReactNode {
  const { config: asked } = useParams();
  if (asked === undefined) return <ConfigList {...reply} />;
  if (asked === 'new') return <NewEditor project={reply.project} />;
  const config = reply.crawl_configs.find(({ id }) => id === asked);
  if (config === undefined) return <Missing>This project has no such configuration.</Missing>;
  const { id, ...saved } = config;
  return <Editor key={id} project={reply.project} id={id} saved={saved} />;
}
