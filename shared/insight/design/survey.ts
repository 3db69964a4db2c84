import { kept, paced, type Reading } from '../reading.ts';
import { sampleFiles, samplePages } from '../sample.ts';
import type { DesignReport } from './report.ts';
import { Styles } from './styles.ts';

/** Parsing takes many times as long as looking for a banner. */
const MAX_SHEET_BYTES = 3 * 1024 * 1024;

export function readDesign(reading: Reading): Promise<DesignReport> {
  return kept(reading, 'design', async () => {
    const [{ pages, total }, sheets] = await Promise.all([
      samplePages(reading, 'varied'),
      sampleFiles(reading, ['style'], MAX_SHEET_BYTES),
    ]);
    const styles = new Styles();
    for await (const { url, text } of paced(sheets.files)) styles.addSheet(url, text);
    for await (const { url, shown } of paced(pages)) styles.addPage(url, shown());
    const unfetched = styles.imports.difference(new Set(sheets.files.map(({ url }) => url)));
    return {
      ...styles.report(),
      pages: { read: pages.length, total },
      sheets: { read: sheets.files.length, total: sheets.total + unfetched.size },
    };
  });
}
