import * as z from 'zod';
import { readPreferences, savePreferences } from '../../../shared/accounts/preferences.ts';
import { count, parseInput } from '../../../shared/input.ts';
import {
  LOG_CATEGORIES,
  LOG_LEVELS,
  type LogLevel,
  MAX_LOG_ENTRIES,
  readJournal,
} from '../../../shared/inspect/journal.ts';
import { type Call, crawlInHand, type Reply, type Route } from './route.ts';

const NAME = 'crawlio-log-level';

const Level = z.strictObject({ level: z.enum(LOG_LEVELS) });
const Logs = Level.partial().extend({
  category: z.enum(LOG_CATEGORIES).optional(),
  limit: count(MAX_LOG_ENTRIES, 1).default(100),
});

/** The least grave that `/logs` gives, unless it is asked for one level. */
export async function readLogLevel({ ports, caller }: Call): Promise<{ level: LogLevel }> {
  return (await readPreferences<{ level: LogLevel }>(ports, caller, NAME)) ?? { level: 'info' };
}

async function setLogLevel({ ports, caller, body }: Call): Reply {
  const chosen = parseInput(Level, body);
  await savePreferences(ports, caller, NAME, chosen);
  return chosen;
}

async function logs(call: Call): Reply {
  const { level, ...query } = parseInput(Logs, call.query);
  const levels = level ? [level] : LOG_LEVELS.slice(LOG_LEVELS.indexOf((await readLogLevel(call)).level));
  const crawl = await crawlInHand(call);
  const entries = crawl ? await readJournal(call, crawl, { ...query, levels }) : [];
  return { logs: entries.map(({ at, ...entry }) => ({ timestamp: new Date(at).toISOString(), ...entry })) };
}

export const LOG_ROUTES: readonly Route[] = [
  { method: 'GET', path: '/logs', handle: logs },
  { method: 'GET', path: '/debug/log-level', handle: readLogLevel },
  { method: 'POST', path: '/debug/log-level', handle: setLogLevel },
];
