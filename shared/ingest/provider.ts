import { join } from 'node:path';
import { InputError } from '../errors.ts';
import type { Contribution, Gathering, Provider } from '../outside/provider.ts';
import { findJson, getParquet } from '../ports/stored.ts';
import { identifier, readParquet } from '../query/sql.ts';
import { USER_FILES, type UserFile } from '../uploads/record.ts';
import { urlSql } from './address.ts';
import { filesOf } from './chosen.ts';
import { seedsIn } from './seeds.ts';
import { fileIdsOf } from './settings.ts';
import { type Layout, layoutKey, rowsKey } from './stored.ts';
import { summingSql } from './summing.ts';

/** The files that a configuration's `user_input_files` names. */
export const FILES_PROVIDER: Provider = {
  name: 'files',
  isWanted: (_, { config }) => fileIdsOf(config).length > 0,
  async gather(gathering): Promise<Contribution[]> {
    const { files, losses } = await filesOf(gathering.ports.table, gathering.crawl);
    const contributions: Contribution[] = [];
    for (const file of files) {
      const given = await (file.kind === 'seed' ? seedsOf : dataOf)(gathering, file);
      const isListed = given.length === 0 && (await USER_FILES.find(gathering.ports.table, file.id)) !== undefined;
      if (given.length === 0)
        losses.push(`File ${file.id} ${isListed ? 'is damaged: upload it again' : 'has been deleted'}.`);
      contributions.push(...given);
    }
    const [first, ...others] = contributions;
    if (first === undefined) throw new InputError(losses.join(' '));
    return [{ ...first, note: losses.join(' ') }, ...others];
  },
};

async function seedsOf({ ports, database, crawl, homeUrl }: Gathering, file: UserFile): Promise<Contribution[]> {
  const urls = await seedsIn(ports.blobs, file, crawl, homeUrl);
  if (urls === undefined) return [];
  const from = `file_${file.id}`;
  await database.rows(`CREATE TABLE ${from} AS SELECT DISTINCT unnest(string_split($1, ' ')) AS url`, [urls.join(' ')]);
  return [{ source: 'ingest_data', fields: [], from }];
}

async function dataOf({ ports: { blobs }, database, homeUrl }: Gathering, file: UserFile): Promise<Contribution[]> {
  const layout = await findJson<Layout>(blobs, layoutKey(file));
  if (layout === undefined) return [];
  const values = layout.fields.map(({ summing, at, name }) => `${summingSql(summing, at)} AS ${identifier(name)}`);
  const rows = readParquet(await getParquet(blobs, rowsKey(file), database.folder));
  const from = await database.setAside(
    `SELECT ${urlSql(homeUrl)} AS url, true AS is_page, ${values} FROM ${rows} GROUP BY 1`,
    join(database.folder, `file-${file.id}.parquet`),
    'in any order',
  );
  const fields = layout.fields.map(({ name, type, meaning }) => ({ name, type, meaning }));
  const own: Contribution = { source: 'ingest_data', fields, from };
  // A service's export names pages that visitors or other sites reach, whether or not the site links to them.
  return layout.source === 'ingest_data' ? [own] : [own, { source: layout.source, fields: [], from, hasIsPage: true }];
}
