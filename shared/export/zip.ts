import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';

/** Writes an archive that holds one file, in constant memory. */
export async function zipFile(path: string, nameInside: string, zipPath: string): Promise<void> {
  const { ZipFile } = (await import('yazl')).default;
  const archive = new ZipFile();
  const failure = new Promise((_, reject) => archive.once('error', reject));
  archive.addFile(path, nameInside);
  archive.end();
  await Promise.race([failure, pipeline(archive.outputStream, createWriteStream(zipPath))]);
}
