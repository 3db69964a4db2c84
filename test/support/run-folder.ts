import { mkdtempDisposableSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Each run gets an empty cache folder, so it neither leans on an earlier run nor writes to the user's own. */
export default function setup() {
  const { path, remove } = mkdtempDisposableSync(join(tmpdir(), 'gossamer-cache-'));
  process.env.XDG_CACHE_HOME = path;
  return remove;
}
