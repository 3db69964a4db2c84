import { CalendarClock, Plus, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Recurrence } from '../../../../../shared/projects/recurrence.ts';
import { useRecords, WHOLE_LIST } from '../../../api/cache.ts';
import { request } from '../../../api/client.ts';
import type { Config, ProjectReply } from '../../../api/types.ts';
import { formatTime } from '../../../text/format.ts';
import { Card } from '../../../ui/card.tsx';
import { Confirm, DialogButton, DialogForm } from '../../../ui/dialog.tsx';
import { textOf } from '../../../ui/form.tsx';
import { Input, Select } from '../../../ui/inputs.tsx';
import { Empty, Loaded } from '../../../ui/states.tsx';
import { type Column, Table } from '../../../ui/table.tsx';
import { choicesOf } from '../new-crawl.tsx';

const HOUR_MS = 3_600_000;
const RHYTHMS: Record<Recurrence | 'once', string> = {
  day: 'Every day',
  week: 'Every week',
  '2weeks': 'Every two weeks',
  month: 'Every month',
  once: 'Once',
};

interface Schedule {
  readonly id: string;
  readonly config_id: string;
  readonly recurrence: Recurrence | null;
  readonly next_date: number | null;
}

/** As a `datetime-local` input has it. */
function nextHour(): string {
  const local = Date.now() + HOUR_MS - new Date().getTimezoneOffset() * 60_000;
  return `${new Date(local).toISOString().slice(0, 13)}:00`;
}

function NewSchedule({ path, configs }: { path: string; configs: readonly Config[] }): ReactNode {
  const create = (values: FormData): Promise<void> => {
    const recurrence = textOf(values, 'recurrence');
    const scheduled_crawl = {
      config_id: values.get('config_id'),
      recurrence: recurrence === 'once' ? null : recurrence,
      start_date: new Date(textOf(values, 'start_date')).getTime(),
    };
    return request('POST', path, { scheduled_crawl });
  };
  return (
    <DialogButton button={{ icon: Plus, children: 'New schedule' }} title="Schedule a crawl">
      <DialogForm submit="Schedule" onSubmit={create}>
        <Select name="config_id" label="Configuration" choices={choicesOf(configs)} />
        <div className="form-grid">
          <Select name="recurrence" label="How often" choices={Object.entries(RHYTHMS)} defaultValue="week" />
          <Input
            name="start_date"
            label="First run"
            type="datetime-local"
            hint="In your time zone"
            defaultValue={nextHour()}
            required
          />
        </div>
      </DialogForm>
    </DialogButton>
  );
}

export function Schedules({ project, crawl_configs }: ProjectReply): ReactNode {
  const path = `/projects/${project.id}/scheduled_crawls`;
  const schedules = useRecords<{ scheduled_crawls: Schedule[] }>(`${path}?${WHOLE_LIST}`);
  const nameOf = ({ config_id }: Schedule): string | undefined =>
    crawl_configs.find(({ id }) => id === config_id)?.name;
  const columns: Column<Schedule>[] = [
    { name: 'Configuration', className: 'main lead', cell: (schedule) => <bdi>{nameOf(schedule)}</bdi> },
    { name: 'How often', cell: ({ recurrence }) => RHYTHMS[recurrence ?? 'once'] },
    { name: 'Next run', cell: ({ next_date }) => (next_date === null ? 'None' : formatTime(next_date)) },
    {
      name: 'Actions',
      className: 'tools',
      cell: (schedule) => (
        <Confirm
          button={{ kind: 'quiet', icon: Trash2, label: `Delete the schedule of ${nameOf(schedule)}` }}
          title="Delete this schedule?"
          submit="Delete"
          act={() => request('DELETE', `${path}/${schedule.id}`)}
        >
          It starts no more crawls. Those that it has made stay.
        </Confirm>
      ),
    },
  ];
  const hasConfig = crawl_configs.length > 0;
  const saveFirst = (
    <Link href={`/projects/${project.id}/settings/new`} className="button">
      Save a configuration
    </Link>
  );
  return (
    <Card
      title="Schedules"
      hint="A server on a laptop runs them only while it is on."
      action={hasConfig && <NewSchedule path={path} configs={crawl_configs} />}
    >
      <Loaded query={schedules}>
        {({ scheduled_crawls }) =>
          scheduled_crawls.length > 0 ? (
            <Table label="Schedules" columns={columns} items={scheduled_crawls} keyOf={({ id }) => id} />
          ) : (
            <Empty icon={CalendarClock} title="Nothing is scheduled" action={!hasConfig && saveFirst}>
              A schedule crawls the site with a saved configuration, every day, week or month.
            </Empty>
          )
        }
      </Loaded>
    </Card>
  );
}
