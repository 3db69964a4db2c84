import * as z from 'zod';
import { count } from '../../../shared/input.ts';
import { hostFilter, moment } from '../../../shared/observe/filters.ts';
import {
  createFinding,
  deleteFinding,
  type Finding,
  listFindings,
  NEW_FINDING,
} from '../../../shared/observe/findings.ts';
import {
  getObservation,
  listObservations,
  MAX_LISTED,
  type Observation,
  OPS,
  SOURCES,
} from '../../../shared/observe/log.ts';
import { route, timestamp } from './route.ts';

const WireObservation = z
  .object({
    id: z.string(),
    op: z.enum(OPS),
    source: z.enum(SOURCES),
    url: z.string().nullable(),
    summary: z.string(),
    error: z.string().nullable().describe('Why a capture failed.'),
    created_at: timestamp,
  })
  .meta({ id: 'Observation' });
export type WireObservation = z.infer<typeof WireObservation>;

const WireFinding = z
  .object({
    id: z.string(),
    title: z.string(),
    url: z.string().nullable(),
    evidence: z.array(z.string()).readonly(),
    synthesis: z.string().nullable(),
    created_at: timestamp,
  })
  .meta({ id: 'CuratedFinding' });

export const ObservationsReply = z.object({ observations: z.array(WireObservation) });
export const ObservationReply = z.object({ observation: WireObservation, payload: z.record(z.string(), z.unknown()) });
export const FindingReply = z.object({ finding: WireFinding });

const FindingsQuery = z.strictObject({
  host: hostFilter.optional(),
  since: moment.optional().describe('Epoch seconds or milliseconds, or ISO 8601.'),
  limit: count(MAX_LISTED, 1).default(100),
});
export const LogQuery = FindingsQuery.extend({ op: z.enum(OPS).optional(), source: z.enum(SOURCES).optional() });

export function showObservation({ id, op, source, url, summary, error, createdAt }: Observation): WireObservation {
  return { id, op, source, url, summary, error: error ?? null, created_at: createdAt };
}

export function showFinding({ id, title, url, evidence, synthesis, createdAt }: Finding): z.infer<typeof WireFinding> {
  return { id, title, url, evidence, synthesis, created_at: createdAt };
}

export const OBSERVATION_ROUTES = [
  route({
    method: 'GET',
    path: '/observations',
    summary: 'Read the observation log, newest first',
    scope: 'projects:read',
    query: LogQuery,
    reply: ObservationsReply,
    handle: async ({ table, caller, query }) => ({
      observations: (await listObservations(table, caller, query)).map(showObservation),
    }),
  }),
  route({
    method: 'GET',
    path: '/observations/{observation_id}',
    summary: 'Get an observation and its payload, by its id or the beginning of that',
    scope: 'projects:read',
    reply: ObservationReply,
    async handle({ ports, caller, parameter }) {
      const found = await getObservation(ports, caller, parameter('observation_id'));
      return { observation: showObservation(found), payload: found.payload };
    },
  }),
  route({
    method: 'GET',
    path: '/findings',
    summary: 'List the findings that were drawn from observations, newest first',
    scope: 'projects:read',
    query: FindingsQuery,
    reply: z.object({ findings: z.array(WireFinding) }),
    handle: async ({ table, caller, query }) => ({
      findings: (await listFindings(table, caller, query)).map(showFinding),
    }),
  }),
  route({
    method: 'POST',
    path: '/findings',
    summary: 'Record a finding, with observations as its evidence',
    scope: 'projects:write',
    body: z.strictObject({ finding: z.strictObject(NEW_FINDING) }),
    reply: FindingReply,
    handle: async ({ ports, caller, body }) => ({
      finding: showFinding(await createFinding(ports, caller, body.finding)),
    }),
  }),
  route({
    method: 'DELETE',
    path: '/findings/{finding_id}',
    summary: 'Delete a finding. Its entry in the log stays.',
    scope: 'projects:write',
    handle: ({ table, caller, parameter }) => deleteFinding(table, caller, parameter('finding_id')),
  }),
];
