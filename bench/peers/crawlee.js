import { CheerioCrawler, Configuration, LogLevel, log } from '@crawlee/cheerio';

// Unless it is asked for its defaults, it is set up to be fast: nothing is written to disk or retried, and it need not ramp up.
const isTuned = !process.argv.includes('--defaults');
const tuning = { minConcurrency: 16, maxConcurrency: 32, maxRequestRetries: 0, useSessionPool: false };

log.setLevel(LogLevel.OFF);
const titles = new Map();
const crawler = new CheerioCrawler(
  {
    ...(isTuned && tuning),
    async requestHandler({ $, request, enqueueLinks }) {
      titles.set(request.url, $('title').text());
      await enqueueLinks({ strategy: 'same-origin' });
    },
  },
  new Configuration({ persistStorage: !isTuned }),
);
const { requestsFinished, requestsFailed } = await crawler.run([process.argv.at(-1)]);
console.log(JSON.stringify({ urls: requestsFinished + requestsFailed, titles: titles.size }));
