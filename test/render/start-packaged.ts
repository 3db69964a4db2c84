/** Starts the packaged browser from a cache folder, and prints its version. It runs as a process or as a thread. */
import { join } from 'node:path';
import { Pool } from '../../shared/render/pool.ts';

const [folder] = process.argv.slice(2);
const pool = new Pool({ cacheFolder: join(folder, 'cache'), scratchFolder: join(folder, 'scratch'), idleMs: null });
console.log(await pool.use(60, new AbortController().signal, (browser) => browser.version()));
await pool.close();
