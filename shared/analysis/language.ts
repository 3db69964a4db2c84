import { setImmediate } from 'node:timers/promises';
import type { DuckDBListValue } from '@duckdb/node-api';
import type { Database } from '../query/database.ts';
import { literal } from '../query/sql.ts';

const SAMPLES_PER_TURN = 8;
const SAMPLED = 'FROM fetches WHERE language_sample IS NOT NULL';

/**
 * Makes `detected`: the language of each page that declares none, where it can be told. This is not the fetchers' job,
 * since the model's many small objects would slow each of their garbage collections.
 */
export async function detectLanguages(database: Database): Promise<void> {
  const count = await database.number(`SELECT count(*) ${SAMPLED}`);
  const [id, code] = [new Int32Array(count), new Int32Array(count)];
  const languages: string[] = [''];
  if (count > 0) {
    const { eld } = await import('eld/extrasmall');
    let [row, read] = [0, 0];
    await database.eachChunk(`SELECT list(id), language_sample ${SAMPLED} GROUP BY ALL`, async (chunk) => {
      for (const [ids, sample] of chunk.getRows() as [DuckDBListValue, string][]) {
        // The other steps need this thread to start their next statements.
        if (++read % SAMPLES_PER_TURN === 0) await setImmediate();
        const result = eld.detect(sample);
        const language = result.isReliable() ? result.language : '';
        if (!languages.includes(language)) languages.push(language);
        id.set(ids.items as number[], row);
        code.fill(languages.indexOf(language), row, row + ids.items.length);
        row += ids.items.length;
      }
    });
  }
  await database.createFromColumns('language_codes', { id, code });
  await database.run(`
    CREATE VIEW detected AS
    SELECT id, [${languages.map(literal)}][code + 1] AS detected_language FROM language_codes WHERE code > 0`);
}
