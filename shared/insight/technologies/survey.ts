import { kept, paced, type Reading } from '../reading.ts';
import { sampleFiles, samplePages } from '../sample.ts';
import { Clues } from './clues.ts';
import type { TechnologyReport } from './report.ts';
import { Sightings } from './sightings.ts';

const MAX_ANSWERS = 2000;
const MAX_ADDRESSES = 5000;

export function readTechnologies(reading: Reading): Promise<TechnologyReport> {
  return kept(reading, 'technologies', async () => {
    const [sample, stored] = await Promise.all([
      samplePages(reading, 'varied'),
      sampleFiles(reading, ['script', 'style']),
    ]);
    const sightings = new Sightings();
    for await (const { url, headers, sources } of paced(sample.pages)) {
      const clues = new Clues(url);
      clues.addHeaders(headers);
      for (const source of sources()) clues.addPage(source);
      sightings.add(clues);
    }
    for await (const { url, type, text } of paced(stored.files)) {
      const clues = new Clues(url);
      if (type === 'script') clues.addScript(text);
      else clues.addSheet(text);
      sightings.add(clues);
    }
    for await (const { url, headers } of paced(await listHeaders(reading))) {
      const clues = new Clues(url);
      clues.addHeaders(JSON.parse(headers));
      sightings.add(clues);
    }
    for await (const { url, type } of paced(sample.pages.length < sample.total ? await listAddresses(reading) : [])) {
      const clues = new Clues(url);
      clues.addUrl(type, url);
      sightings.add(clues);
    }
    return {
      technologies: sightings.technologies(),
      pages: { read: sample.pages.length, total: sample.total },
      files: { read: stored.files.length, total: stored.total },
    };
  });
}

/** A redirect, an error, an image or an API may come from another server than the pages do. */
async function listHeaders({ engine, crawl }: Reading): Promise<{ url: string; headers: string }[]> {
  const { database, from } = await engine.openStored(crawl, 'responses');
  const answers = `FROM ${from} WHERE kind IN ('page', 'resource')`;
  const step = Math.ceil((await database.number(`SELECT count(*) ${answers}`)) / MAX_ANSWERS);
  return database.rows(`SELECT url, headers ${answers} AND hash(url) % ${step} = 0 LIMIT ${MAX_ANSWERS}`);
}

/** The scripts and sheets of the pages that the sample leaves out are known too, by their URLs. */
async function listAddresses({ engine, crawl }: Reading): Promise<{ url: string; type: 'script' | 'style' }[]> {
  const { database, from } = await engine.openStored(crawl, 'resources');
  return database.rows(
    `SELECT url, type FROM ${from} WHERE type IN ('script', 'style') ORDER BY nb_pages DESC, url LIMIT ${MAX_ADDRESSES}`,
  );
}
