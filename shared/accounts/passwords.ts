import { Refusal } from '../errors.ts';

export const MIN_PASSWORD_LENGTH = 8;
/** bcrypt would ignore the rest. */
export const MAX_PASSWORD_BYTES = 72;
const COST = 11;
/** No password has this hash. Trying one against it takes as long as against a real one. */
const NOBODYS_HASH = `$2b$${COST}$${'.'.repeat(53)}`;

/** Keyboards differ in how they write `é`. */
function normal(password: string): string {
  return password.toWellFormed().normalize('NFKC');
}

export function requireSoundPassword(password: string): void {
  const message =
    [...password].length < MIN_PASSWORD_LENGTH
      ? `must be at least ${MIN_PASSWORD_LENGTH} characters`
      : Buffer.byteLength(normal(password)) > MAX_PASSWORD_BYTES && `must be at most ${MAX_PASSWORD_BYTES} bytes`;
  if (message)
    throw new Refusal('invalid', `Password ${message}`, { problems: [{ key: 'password', type: 'invalid', message }] });
}

export async function hashPassword(password: string): Promise<string> {
  requireSoundPassword(password);
  return (await import('bcryptjs')).hash(normal(password), COST);
}

/** Takes the same time without a hash, so that the time does not tell who has an account. */
export async function isPassword(password: string, passwordHash: string | null | undefined): Promise<boolean> {
  const { compare, truncates } = await import('bcryptjs');
  const text = normal(password);
  return !truncates(text) && (await compare(text, passwordHash ?? NOBODYS_HASH));
}
