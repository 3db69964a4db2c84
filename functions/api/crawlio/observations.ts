import * as z from 'zod';
import { count, parseInput } from '../../../shared/input.ts';
import { hostFilter, moment } from '../../../shared/observe/filters.ts';
import { createFinding, type Finding, listFindings, NEW_FINDING } from '../../../shared/observe/findings.ts';
import {
  getObservation,
  listObservations,
  MAX_LISTED,
  type Observation,
  SOURCES,
} from '../../../shared/observe/log.ts';
import { type Call, created, type Reply, type Route } from './route.ts';

const FindingsQuery = z.strictObject({
  host: hostFilter.optional(),
  since: moment.optional(),
  limit: count(MAX_LISTED, 1).default(100),
});
/** Clients also ask for a crawl's own events, which are not in our log. They get an empty list. */
const LogQuery = FindingsQuery.extend({ op: z.string().optional(), source: z.enum([...SOURCES, 'engine']).optional() });

function placeOf({ id, url, createdAt }: Observation | Finding): object {
  return { id, url, host: url && new URL(url).hostname, timestamp: new Date(createdAt).toISOString() };
}

function showObservation(observation: Observation): object {
  const { op, source, summary, error } = observation;
  return { ...placeOf(observation), op, source, summary, error };
}

function showFinding(finding: Finding): object {
  const { title, evidence, synthesis } = finding;
  return { ...placeOf(finding), title, evidence, synthesis };
}

async function observations({ table, caller, query }: Call): Reply {
  return { observations: (await listObservations(table, caller, parseInput(LogQuery, query))).map(showObservation) };
}

async function observation({ ports, caller, params }: Call): Reply {
  const found = await getObservation(ports, caller, params.observation_id ?? '');
  return { ...showObservation(found), payload: found.payload };
}

async function addFinding({ ports, caller, body }: Call): Reply {
  const { id } = await createFinding(ports, caller, parseInput(z.object(NEW_FINDING), body));
  return created({ status: 'created', id });
}

async function findings({ table, caller, query }: Call): Reply {
  return { findings: (await listFindings(table, caller, parseInput(FindingsQuery, query))).map(showFinding) };
}

export const OBSERVATION_ROUTES: readonly Route[] = [
  { method: 'GET', path: '/observations', handle: observations },
  { method: 'GET', path: '/observation/:observation_id', handle: observation },
  { method: 'POST', path: '/finding', handle: addFinding },
  { method: 'GET', path: '/findings', handle: findings },
];
