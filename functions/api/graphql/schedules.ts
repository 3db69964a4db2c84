import { firstConfig } from '../../../shared/projects/crawls.ts';
import {
  changeSchedule,
  createSchedule,
  deleteSchedule,
  SCHEDULES,
  type Schedule,
} from '../../../shared/projects/schedules.ts';
import type { Part } from './call.ts';
import { column, connectionField, mutationDefs, nodeDefs, RAW_ID } from './columns.ts';
import { type ConnectionArgs, listed } from './connection.ts';
import { renaming } from './errors.ts';
import { findProject, projectOf } from './projects.ts';
import { numberOf, type ObjectId } from './scalars.ts';
import { finder, identified, type View } from './views.ts';

const RECURRENCES = { OneTime: null, Daily: 'day', Weekly: 'week', Fortnightly: '2weeks', Monthly: 'month' } as const;
const FREQUENCIES = Object.entries(RECURRENCES).map(([code, recurrence]) => ({
  code,
  recurrence,
  name: code.replace('Time', ' time'),
}));
const NAMES = { start_date: 'nextRunTime', start_url: 'primaryDomain' };

interface Input {
  readonly projectId: ObjectId;
  readonly scheduleId: ObjectId;
  readonly nextRunTime: number;
  readonly scheduleFrequency: keyof typeof RECURRENCES;
}

export const findSchedule = finder('Schedule', SCHEDULES);

export function scheduleView(schedule: Schedule): View {
  const scheduleFrequency = FREQUENCIES.find(({ recurrence }) => recurrence === schedule.recurrence);
  return {
    ...identified('Schedule', schedule),
    projectId: schedule.projectId,
    nextRunTime: schedule.nextAt,
    scheduleFrequency,
  };
}

const COLUMNS = [RAW_ID, column('nextRunTime', 'DateTime', 'Empty once a single run has been made.')];

export const SCHEDULE_PART: Part = {
  typeDefs: `
    enum ScheduleFrequencyCode { ${Object.keys(RECURRENCES)} }
    type ScheduleFrequency { code: ScheduleFrequencyCode! name: String! }
    ${nodeDefs('Schedule', 'When a project is crawled.', COLUMNS, 'scheduleFrequency: ScheduleFrequency! project: Project!')}
    extend type Project { "Its newest." schedule: Schedule ${connectionField('schedules', 'Schedule', 'Oldest first.')} }
    extend type Query { getScheduleFrequencies: [ScheduleFrequency!]! }
    ${mutationDefs('Schedule', {
      createSchedule: [
        'Adds a schedule.',
        'projectId: ObjectID! nextRunTime: DateTime! scheduleFrequency: ScheduleFrequencyCode!',
      ],
      updateSchedule: [
        'Changes what is given.',
        'scheduleId: ObjectID! nextRunTime: DateTime scheduleFrequency: ScheduleFrequencyCode',
      ],
      deleteSchedule: ['Its crawls stay.', 'scheduleId: ObjectID!'],
    })}`,
  resolvers: {
    Schedule: { project: projectOf },
    Project: {
      schedule: async ({ rawID }: View, _, { call }) => (await call.partsOf(SCHEDULES, rawID)).map(scheduleView).at(-1),
      schedules: async ({ rawID }: View, args: ConnectionArgs, { call }) =>
        listed((await call.partsOf(SCHEDULES, rawID)).map(scheduleView), COLUMNS, args),
    },
    Query: { getScheduleFrequencies: () => FREQUENCIES },
    Mutation: {
      async createSchedule(_, { input }: { input: Input }, { call }): Promise<object> {
        const { id: configId, projectId } = await firstConfig(
          call.ports,
          call.caller,
          await findProject(call, input.projectId, 'projects:write'),
        );
        const wanted = {
          projectId,
          configId,
          startDate: input.nextRunTime,
          recurrence: RECURRENCES[input.scheduleFrequency],
        };
        return { schedule: scheduleView(await createSchedule(call.ports, call.caller, wanted).catch(renaming(NAMES))) };
      },
      async updateSchedule(_, { input }: { input: Input }, { call: { ports, caller } }): Promise<object> {
        const change = { startDate: input.nextRunTime ?? undefined, recurrence: RECURRENCES[input.scheduleFrequency] };
        const id = numberOf('Schedule', input.scheduleId);
        return { schedule: scheduleView(await changeSchedule(ports, caller, id, change).catch(renaming(NAMES))) };
      },
      async deleteSchedule(_, { input }: { input: Input }, { call }): Promise<object> {
        const schedule = await findSchedule(call, input.scheduleId, 'projects:write');
        await deleteSchedule(call.ports, call.caller, schedule);
        return { schedule: scheduleView(schedule) };
      },
    },
  },
};
