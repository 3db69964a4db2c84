import * as z from 'zod';
import type { Caller } from '../../../shared/accounts/access.ts';
import { proofsOf, verifyProject } from '../../../shared/projects/ownership.ts';
import { getProject, type Project, VERIFICATION_METHODS } from '../../../shared/projects/projects.ts';
import { route } from './route.ts';

export const VerifiedBy = z.enum([...VERIFICATION_METHODS, 'admin']).nullable();

export function verifiedBy({ tier }: Caller, { verifiedBy }: Project): z.infer<typeof VerifiedBy> {
  return verifiedBy ?? (tier === 'admin' ? 'admin' : null);
}

const Reply = z.object({
  verification: z.object({
    is_verified_by: VerifiedBy,
    dns: z.object({ name: z.string(), value: z.string() }).describe('A TXT record.'),
    file: z.object({ url: z.string(), content: z.string() }),
    meta: z.object({ url: z.string(), tag: z.string() }),
  }),
});

function reply(caller: Caller, project: Project): z.infer<typeof Reply> {
  return { verification: { is_verified_by: verifiedBy(caller, project), ...proofsOf(project) } };
}

const path = '/projects/{project_id}/verification';

export const OWNERSHIP_ROUTES = [
  route({
    method: 'GET',
    path,
    summary: 'The three ways to prove that the site is yours',
    scope: 'projects:read',
    reply: Reply,
    handle: async ({ table, caller, id }) => reply(caller, await getProject(table, caller, id('project'))),
  }),
  route({
    method: 'POST',
    path,
    summary: 'Have one of them checked',
    scope: 'projects:write',
    body: z.strictObject({ method: z.enum(VERIFICATION_METHODS) }),
    reply: Reply,
    handle: async ({ ports, caller, id, body }) =>
      reply(caller, await verifyProject(ports, caller, id('project'), body.method)),
  }),
];
