import { createReadStream, createWriteStream, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGunzip, createGzip } from 'node:zlib';
import { packTar, unpackTar } from 'modern-tar/fs';
import { temporaryFolder } from '../support/basics.ts';

const FOLDER = join(import.meta.dirname, 'releases');

/** The files that `record.ts` writes for a release. */
export function filesOf(name) {
  const at = (file) => join(FOLDER, name, file);
  return { folder: at(''), store: at('store.tar.gz'), record: at('record.json'), surface: at('surface.txt') };
}

export function readReleases() {
  return readdirSync(FOLDER, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => ({
      name,
      ...JSON.parse(readFileSync(filesOf(name).record, 'utf8')),
      surface: readFileSync(filesOf(name).surface, 'utf8').match(/.+/g),
    }));
}

/** It leaves out what belongs to a running server, and who owned the files. */
export function packStore(data, name) {
  const options = {
    filter: (path) => !/^(?:scratch|locks|control\..*|.*-shm)$/.test(basename(path)),
    map: (header) => ({ ...header, uid: 0, gid: 0, uname: '', gname: '' }),
  };
  return pipeline(packTar(data, options), createGzip({ level: 9 }), createWriteStream(filesOf(name).store));
}

/** Gives a temporary copy of the data folder that a release wrote. */
export async function unpackStore(name) {
  const folder = temporaryFolder();
  await pipeline(createReadStream(filesOf(name).store), createGunzip(), unpackTar(folder.path));
  return folder;
}
