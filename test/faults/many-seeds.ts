/** `npm run test:faults -- [FIRST] [COUNT]` */
import { serveSite } from '../support/site.ts';
import { variedSite } from '../support/varied-site.ts';
import { cleanRun, simulate } from './simulation.ts';

const [first = 1, count = 250] = process.argv.slice(2).map(Number);
using site = await serveSite(variedSite());
const expected = await cleanRun(site);
const faults = {};
let failed = 0;
for (let seed = first; seed < first + count; seed++) {
  if (seed % 25 === 0) console.error(`Seed ${seed}…`);
  try {
    for (const [kind, times] of Object.entries(await simulate(seed, site, expected)))
      faults[kind] = (faults[kind] ?? 0) + times;
  } catch (error) {
    failed++;
    console.error(`Seed ${seed}: ${error.message.slice(0, 2000)}`);
  }
}
console.table(faults);
const honest = faults['honest failure'] ?? 0;
console.log(
  `${count - failed - honest} of ${count} crawls ended with the rows of a clean run, and ${honest} named a damaged file.`,
);
process.exitCode = failed === 0 ? 0 : 1;
