import { expect, it } from 'vitest';
import { pilotCrawl } from '../../shared/crawl/control.ts';
import { appendOffer, cutOffers } from '../../shared/crawl/offer-log.ts';
import { offerUrls, storeOffer } from '../../shared/crawl/offers.ts';
import { readCrawl } from '../../shared/crawl/record.ts';
import { useCrawler } from '../support/crawler.ts';
import { heldPage, linking, range, serveSite, typed, until } from '../support/site.ts';

const crawler = useCrawler({ heartbeatMs: 30, pagesPerRun: 4 });

it('fetches what it is offered in its last phase, within scope and robots.txt, and follows its links', async () => {
  const picture = heldPage(typed('image/png', 'png'));
  using site = await serveSite({
    '/robots.txt': typed('text/plain', 'User-agent: *\nDisallow: /private'),
    '/': '<img src="/a.png">',
    '/a.png': picture,
    '/hidden': `${linking('/behind', '/a.png')}<img src="/b.png">`,
    '*': linking('/'),
  });
  const id = await crawler.start(site.url('/'));
  await until(() => site.hits('/a.png'));
  await pilotCrawl(crawler.ports, id, 'pause');
  picture.release();
  const paused = await crawler.reach(id, 'paused');
  const urls = ['/', '/hidden#top', '/hidden', '/app.js', '/private'].map(site.url);

  expect(await offerUrls(crawler.ports, paused, [...urls, 'http://127.0.0.1:9/', 'nonsense', 'data:,'])).toBe(3);
  await pilotCrawl(crawler.ports, id, 'resume');

  const { pages, resources, crawl } = await crawler.results(id, site);
  expect(pages.map(({ url }) => url).sort()).toEqual(['/', '/behind', '/hidden'].map(site.url));
  expect(resources.map(({ url }) => url)).toEqual(['/a.png', '/app.js', '/b.png'].map(site.url));
  expect(['/', '/hidden', '/app.js', '/private'].map(site.hits)).toEqual([1, 1, 1, 0]);
  expect(await offerUrls(crawler.ports, paused, urls)).toBe(0);
  expect(crawl.endReason).toBe('ok');
});

it('requests a URL again even at max_url, and keeps its newest row and links', async () => {
  const last = heldPage(linking());
  using site = await serveSite({
    '/': linking('/changing'),
    '/changing': ({ nth }) => (nth === 1 ? linking('/last', '/over') : { status: 410 }),
    '/last': last,
  });
  const id = await crawler.start(site.url('/'), { max_url: 3 });
  await until(() => site.hits('/last'));
  const urls = ['/changing', '/new'].map(site.url);
  await storeOffer(crawler.ports.table, id, { urls, staleBefore: Date.now() });
  last.release();

  const { pages, links, page } = await crawler.results(id, site);
  expect(pages.map(({ url }) => url).sort()).toEqual(['/', '/changing', '/last'].map(site.url));
  expect(page('/changing').status_code).toBe(410);
  expect(links.map(({ target }) => target)).toEqual([site.url('/changing')]);
  expect(['/changing', '/new'].map(site.hits)).toEqual([2, 0]);
  expect((await readCrawl(crawler.ports.table, id)).tally.counts).toMatchObject({ fetched_2xx: 2, fetched_4xx: 1 });
});

it('gives every planner the same offers, and loses none that it took', async () => {
  const { table } = crawler.ports;
  const plan = async () => {
    const laps = [];
    for (let first = 1, offers = [0]; offers.length > 0; first += offers.length + 1) {
      offers = await cutOffers(table, 999, first);
      laps.push(offers.flatMap(({ urls }) => urls));
    }
    return laps;
  };
  const offer = async (url) => ((await appendOffer(table, 999, { urls: [url] })) === 'taken' ? url : []);
  await offer('first');

  const [taken, one, other] = await Promise.all([Promise.all(range(20, (at) => offer(`${at}`))), plan(), plan()]);

  expect(one).toEqual(other);
  expect(one.flat().sort()).toEqual(['first', ...taken.flat()].sort());
  expect(await offer('late')).toEqual([]);
});
