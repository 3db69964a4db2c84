import { expect, it } from 'vitest';
import { parseConfig } from '../../shared/crawl/config.ts';
import { keepRunning } from '../../shared/crawl/control.ts';
import { offerUrls } from '../../shared/crawl/offers.ts';
import { CRAWLS } from '../../shared/crawl/record.ts';
import { beginIteration } from '../../shared/loop/iterations.ts';
import { draftLoop } from '../../shared/loop/loops.ts';
import { LOOPS } from '../../shared/loop/record.ts';
import { FEW_RULES } from '../support/basics.ts';
import { linking, serveSite } from '../support/site.ts';
import { variedSite } from '../support/varied-site.ts';
import { cleanRun, simulate } from './simulation.ts';

it('ends with the rows of a clean run, whatever faults a seed brings', async () => {
  using site = await serveSite(variedSite());
  const expected = await cleanRun(site);
  expect(expected).toMatchObject({ status: 'done', endReason: 'ok', pages: { length: 33 } });
  const kinds = new Set();
  for (const seed of [1, 2, 3, 4, 5, 6])
    for (const kind of Object.keys(await simulate(seed, site, expected))) kinds.add(kind);
  expect(kinds.size).toBeGreaterThan(8);
}, 300_000);

/** A loop of two iterations, whose first crawl is offered a URL that nothing links to. */
async function twoIterations(stage, site, reach) {
  const { ports } = stage;
  const config = parseConfig({ start_url: site.url('/'), max_speed: 300, max_retries: 0, rules: FEW_RULES });
  const order = { ownerId: 1, projectId: 1, config, sealed: null, fastOn: null };
  let loop = await draftLoop(ports, order, { maxIterations: 2, targetCoverage: 1, renderingBar: 'no' }, false);
  const first = await beginIteration(ports, await LOOPS.create(ports.table, loop));
  await offerUrls(ports, first, [site.url('/offered')]);
  await keepRunning(ports, first);
  for (; loop.status !== 'ended'; loop = await LOOPS.find(ports.table, loop.id)) {
    if (await CRAWLS.find(ports.table, loop.crawlId)) await reach(loop.crawlId);
    await stage.sweep().catch(() => {});
  }
  expect(loop).toMatchObject({ exitReason: 'maxIterations', iterations: { length: 2 } });
  expect(await CRAWLS.list(ports.table)).toHaveLength(2);
  return reach(loop.resultId);
}

it('ends a loop with the rows of a clean one', { tags: ['slow'], timeout: 600_000 }, async () => {
  using site = await serveSite({ ...variedSite(), '/offered': linking('/') });
  const expected = await cleanRun(site, twoIterations);
  expect(expected).toMatchObject({ status: 'done', pages: { length: 34 } });
  for (const seed of [1, 2, 3, 4, 5, 6]) await simulate(seed, site, expected, twoIterations);
});
