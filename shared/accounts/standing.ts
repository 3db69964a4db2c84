import { Refusal } from '../errors.ts';
import { type Caller, SCOPES, type Scope } from './access.ts';
import type { User } from './users.ts';

/** Whom a server lets in. */
export interface Admission {
  /** It is one person's own: nobody need sign in, and whoever has an account is an admin. */
  readonly isLocal: boolean;
  readonly allowsGuests: boolean;
  /** Accepted as the first admin's token. It is not stored, so it ends when it is no longer given. */
  readonly adminSecret?: string;
}

export const GUESTS_OFF = 'Guests are not allowed on this server';

/** What a user may do now, given the scopes of the token or session that they came with. */
export function callerAs(
  user: User,
  { isLocal, allowsGuests }: Admission,
  { scopes = SCOPES, expiresAt }: { readonly scopes?: readonly Scope[]; readonly expiresAt?: number | null } = {},
): Caller {
  const isVisitor = user.expiresAt !== null;
  if (isVisitor && !allowsGuests) throw new Refusal('unauthenticated', GUESTS_OFF);
  if (user.status === 'suspended')
    throw new Refusal('forbidden', 'Account suspended. Please ask an admin.', { code: 'suspended' });
  if (user.status === 'pending' && !isLocal)
    throw new Refusal('forbidden', 'Account not verified. Please wait for admin approval.', { code: 'not_approved' });
  const tier = isLocal && !isVisitor ? 'admin' : user.tier;
  const caller = { userId: user.id, tier, scopes, expiresAt };
  if (tier !== 'guest') return caller;
  const reading = scopes.filter((scope) => scope === 'projects:read');
  return { ...caller, scopes: reading, mayCrawl: scopes.includes('projects:write') };
}
