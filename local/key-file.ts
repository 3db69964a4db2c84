import { randomBytes } from 'node:crypto';
import { chmod, mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '../shared/errors.ts';
import { KEY_BYTES } from '../shared/ports/vault.ts';
import { FileBlobs } from './ports/file-blobs.ts';

/** The key to users' secrets: from the environment, else from a file that the first secret makes. */
export async function loadKey(dataFolder: string): Promise<Uint8Array> {
  const given = process.env.GOSSAMER_SECRET_KEY;
  const key = Buffer.from(given || (await storedKey(join(dataFolder, 'keys'))), 'base64');
  if (key.length === KEY_BYTES) return key;
  throw new InputError(
    `${given ? 'GOSSAMER_SECRET_KEY' : 'The file keys/secret-key'} must be ${KEY_BYTES} bytes in base64.`,
  );
}

async function storedKey(folder: string): Promise<string> {
  const files = new FileBlobs({ live: folder });
  await mkdir(folder, { recursive: true, mode: 0o700 });
  // Of several processes, only the first makes it.
  if (await files.create('secret-key', Buffer.from(randomBytes(KEY_BYTES).toString('base64'))))
    await chmod(join(folder, 'secret-key'), 0o600);
  return String(await files.get('secret-key'));
}
