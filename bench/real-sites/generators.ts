import { cp, mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { run } from '../measure.ts';
import { CACHE } from './cache.ts';

const MANIFEST = join(import.meta.dirname, 'generators/package.json');

/** It lies above the sites' folders, so that each finds it. */
export const NODE_MODULES = join(CACHE, 'node_modules');

/** This is the only step that uses the network, and it does so only if the list of packages has changed. */
export async function installGenerators(): Promise<void> {
  const wanted = await readFile(MANIFEST, 'utf8');
  const stampFile = join(CACHE, 'installed.json');
  if ((await readFile(stampFile, 'utf8').catch(() => '')) === wanted) return;
  console.log(`Installing the site generators in ${CACHE}`);
  await mkdir(CACHE, { recursive: true });
  await cp(MANIFEST, join(CACHE, 'package.json'));
  await run('npm', ['install', '--ignore-scripts', '--no-audit', '--no-fund'], { cwd: CACHE });
  await writeFile(stampFile, wanted);
}

/** Copies a project's sources into a site's folder, ready for its generator. */
export async function startProject(sources: string, folder: string): Promise<void> {
  await installGenerators();
  await cp(sources, folder, { recursive: true });
  await cp(MANIFEST, join(folder, 'package.json'));
}

export async function generate(generator: 'astro' | 'vite', folder: string, flags: string[] = []): Promise<void> {
  const env = { ...process.env, ASTRO_TELEMETRY_DISABLED: '1', ASTRO_DISABLE_UPDATE_CHECK: 'true' };
  await run(process.execPath, [join(NODE_MODULES, '.bin', generator), 'build', ...flags], { cwd: folder, env });
}
