import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Crawl } from '../crawl/record.ts';
import { InputError } from '../errors.ts';
import type { Ports } from '../ports/ports.ts';
import { QueryEngine } from '../query/engine.ts';
import { type Form, isFolder } from './form.ts';
import { writeDeploy } from './formats/deploy.ts';
import { writeExtracted } from './formats/extracted.ts';
import { writeMirror } from './formats/mirror.ts';
import { writeSingle } from './formats/single.ts';
import { writeWarc } from './formats/warc.ts';
import type { Outcome, Totals } from './kinds.ts';
import { FolderTree, LEDGER } from './output/folder.ts';
import { Output } from './output/output.ts';
import { place } from './output/place.ts';
import { ZipTree } from './output/zip.ts';
import { Site } from './site.ts';
import { type Progress, StoredCrawl } from './stored.ts';

const TREES = { folder: writeMirror, zip: writeMirror, extracted: writeExtracted, deploy: writeDeploy };

export interface Writing extends Form {
  readonly path: string;
  /** Tells its draft from any other. */
  readonly draftName: string;
  /** It is told 1 just before the copy takes its place. */
  readonly onProgress: Progress;
}

/** Writes a copy of a finished crawl. The caller vouches that the crawl may be read, and `path` written. */
export function writeCopy(ports: Pick<Ports, 'blobs' | 'capacity'>, crawl: Crawl, writing: Writing): Promise<Outcome> {
  const { path, format, draftName, onProgress } = writing;
  return place(path, isFolder(writing), draftName, async (draft) => {
    await using engine = new QueryEngine(ports);
    const stored = await StoredCrawl.open(engine, ports.blobs, crawl, onProgress);
    let outcome: Outcome;
    if (format !== 'warc' && format !== 'singleHTML' && isFolder(writing)) {
      const tree = new FolderTree(draft);
      outcome = { ...(await TREES[format](await Site.of(stored), tree)), bytes: tree.bytes };
      await tree.end();
    } else {
      await using output = await Output.create(draft);
      outcome = { ...(await writeFile(stored, output, writing)), bytes: output.bytes };
      await output.flush();
    }
    if (outcome.pages + outcome.assets === 0 && existsSync(isFolder(writing) ? join(path, LEDGER) : path))
      throw new InputError('The crawl has stored nothing, so the earlier copy was left in its place.');
    await onProgress(1);
    return outcome;
  });
}

async function writeFile(stored: StoredCrawl, output: Output, { format, path, isGzipped }: Writing): Promise<Totals> {
  if (format === 'warc') return writeWarc(stored, output, basename(path), isGzipped);
  const site = await Site.of(stored);
  if (format === 'singleHTML') return writeSingle(site, output);
  const tree = new ZipTree(output, new Date(stored.crawl.endedAt ?? Date.now()));
  const totals = await TREES[format](site, tree);
  await tree.end();
  return totals;
}
