import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/**
 * Gives each run an empty cache, so that it neither leans on an earlier run nor writes to the user's own. The tests'
 * temporary folders go beside that, since a file whose tests are all skipped makes its folders and runs no `afterAll`.
 */
export default function setup() {
  const folder = mkdtempSync(join(tmpdir(), 'gossamer-'));
  process.env.GOSSAMER_TEST_FOLDER = folder;
  process.env.XDG_CACHE_HOME = join(folder, 'cache');
  return () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
}
