import { resolve } from 'node:path';
import { InputError } from '../../shared/errors.ts';
import { hasStore, openStore, openStoreToRead, type Store } from '../store.ts';
import type { PlaceFlags } from './options.ts';

/** For the commands that make no store of their own. */
export function openExisting(flags: PlaceFlags): Store {
  return openStore(existingFolder(flags));
}

/** For those of them that change nothing, and so can do with a folder that is read-only. */
export function openToRead(flags: PlaceFlags): Store {
  return openStoreToRead(existingFolder(flags));
}

function existingFolder({ data }: PlaceFlags): string {
  const folder = resolve(data);
  if (hasStore(folder)) return folder;
  throw new InputError(`There is no crawl in ${folder}. If it was started with --data or --remote, give the same.`);
}
