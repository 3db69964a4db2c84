import { createHash } from 'node:crypto';
import { glob, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { run } from '../measure.ts';
import type { RealSite } from './site.ts';

/** It is not under the home folder, which Apache's user may be unable to read. */
export const CACHE = process.env.GOSSAMER_REAL_SITES ?? join(tmpdir(), 'gossamer-real-sites');

/** Returns the site's folder, which is built only if its sources or its packages have changed. */
export async function setUp(site: RealSite): Promise<string> {
  const folder = join(CACHE, site.name);
  const stampFile = join(folder, 'stamp.txt');
  const stamp = `${await debianVersions(site)}${await hashOf(site.sources)}\n`;
  if ((await readFile(stampFile, 'utf8').catch(() => '')) === stamp) return folder;

  console.log(`Setting up ${site.name} in ${folder}`);
  await rm(folder, { recursive: true, force: true });
  await mkdir(folder, { recursive: true });
  await site.build(folder);
  await writeFile(stampFile, stamp);
  return folder;
}

async function debianVersions({ name, debianPackages }: RealSite): Promise<string> {
  const { stdout } = await run('dpkg', ['--list', ...debianPackages]).catch(() => ({ stdout: '' }));
  const installed = [...stdout.matchAll(/^.i +(\S+) +(\S+)/gm)];
  if (installed.length < debianPackages.length) {
    throw new Error(`The site ${name} needs: apt-get install --no-install-recommends ${debianPackages.join(' ')}`);
  }
  return installed.map(([, debianPackage, version]) => `${debianPackage} ${version}\n`).join('');
}

async function hashOf(sources: readonly string[]): Promise<string> {
  const patterns = sources.flatMap((source) => [source, `${source}/**`]);
  const entries = await Array.fromAsync(glob(patterns, { cwd: import.meta.dirname, withFileTypes: true }));
  const files = entries.filter((entry) => entry.isFile()).map((entry) => join(entry.parentPath, entry.name));
  const hash = createHash('sha256');
  for (const file of files.toSorted()) hash.update(await readFile(file));
  return hash.digest('hex');
}
