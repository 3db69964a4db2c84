import { type UseQueryResult, useQuery } from '@tanstack/react-query';
import { createContext, use } from 'react';
import type { Scope } from '../../../shared/accounts/access.ts';
import type { Tier } from '../../../shared/accounts/tiers.ts';
import { cache } from './cache.ts';
import { request } from './client.ts';
import type { Session, User } from './types.ts';

const KEY = ['session'];

/** Each may do all that those before it may. */
export const TIER_NAMES: Record<Tier, string> = { guest: 'Guest', user: 'User', extra: 'Extra', admin: 'Admin' };

export interface Viewer extends Session {
  readonly user: User;
}

export const ViewerContext = createContext<Viewer | null>(null);

/** Who is signed in. */
export function useViewer(): Viewer {
  return use(ViewerContext) as Viewer;
}

export function may({ scopes }: Viewer, scope: Scope): boolean {
  return scopes.includes(scope);
}

export function hasTier({ user }: Viewer, tier: Tier): boolean {
  const tiers = Object.keys(TIER_NAMES);
  return tiers.indexOf(user.tier) >= tiers.indexOf(tier);
}

/** A guest starts and steers crawls without the scope for it. */
export function mayCrawl(viewer: Viewer): boolean {
  return may(viewer, 'projects:write') || viewer.user.tier === 'guest';
}

/** Nothing that one user has seen may be left for the next, who may also have signed in from another tab. */
function adopt({ session }: { session: Session }): Session {
  const before = cache.getQueryData<Session>(KEY);
  if (session.user && session.user.id !== before?.user?.id)
    cache.removeQueries({ predicate: ({ queryKey }) => queryKey[0] !== KEY[0] });
  return session;
}

export function useSession(): UseQueryResult<Session> {
  return useQuery({
    queryKey: KEY,
    queryFn: async () => adopt(await request('GET', '/session')),
  });
}

export function refreshSession(): Promise<void> {
  return cache.invalidateQueries({ queryKey: KEY });
}

export async function signIn(credentials: object): Promise<void> {
  cache.setQueryData(KEY, adopt(await request('POST', '/session', credentials)));
}

export async function signOut(): Promise<void> {
  await request('DELETE', '/session');
  location.assign('/app/');
}
