import type { SavedCookie } from '../http/cookies.ts';
import type { Vault } from '../ports/vault.ts';

/** Each is sealed alone, so that the planner can merge a crawl's cookies without opening any. */
export function sealCookies(vault: Vault, ownerId: number, cookies: readonly SavedCookie[]): Promise<SavedCookie[]> {
  return mapInTurn(cookies, async (cookie) => ({
    ...cookie,
    line: await vault.seal(ownerId, cookie.line),
    isSealed: true,
  }));
}

/** Those that are not sealed stay as they are. */
export function openCookies(vault: Vault, ownerId: number, cookies: readonly SavedCookie[]): Promise<SavedCookie[]> {
  return mapInTurn(cookies, async ({ isSealed, ...cookie }) =>
    isSealed ? { ...cookie, line: await vault.open<string>(ownerId, cookie.line) } : cookie,
  );
}

/** In turn, so that the vault asks for its key once. */
async function mapInTurn(
  cookies: readonly SavedCookie[],
  change: (cookie: SavedCookie) => Promise<SavedCookie>,
): Promise<SavedCookie[]> {
  const changed: SavedCookie[] = [];
  for (const cookie of cookies) changed.push(await change(cookie));
  return changed;
}
