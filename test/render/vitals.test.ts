import { expect, it } from 'vitest';
import { samplePages } from '../../shared/plan/sample.ts';
import { gzipped, sound } from '../audit/sound.ts';
import { useAuditor } from '../support/crawler.ts';
import { anchors, prose, range, serveSite, typed } from '../support/site.ts';

const crawler = useAuditor();

it('measures a sample with Lighthouse, by what really went over the wire', { tags: ['slow'] }, async () => {
  const styles = typed('text/css', `p { color: navy } /* ${'x'.repeat(1_000_000)} */`);
  const styled = (href) => sound({ head: `<link rel=stylesheet href=${href}>`, text: prose(href, 400) });
  using site = await serveSite({
    '/': sound({ head: '<meta name=robots content=noindex>', body: anchors('/plain', '/packed', '/gone') }),
    '/plain': styled('/plain.css'),
    '/packed': styled('/packed.css'),
    '/plain.css': styles,
    '/packed.css': gzipped(styles),
  });
  const { page, rules } = await crawler.crawl(site, { cwv_sample_size: 5, agent_kind: 'mobile' });
  const [plain, packed] = [page('/plain'), page('/packed')];
  expect(plain).toMatchObject({ cwv_error: null, rendered: null, cwv_cls: 0 });
  for (const name of ['fcp', 'si', 'tti', 'bytes_saving', 'time_saving', 'performance_score'])
    expect(plain[`cwv_${name}`]).toBeGreaterThan(0);
  expect(plain.cwv_tbt).toBeGreaterThanOrEqual(0);
  // A megabyte takes five seconds on the simulated line.
  expect(plain.cwv_lcp).toBeGreaterThan(packed.cwv_lcp + 2000);
  expect(rules('/plain')).toContain('poor_lcp');
  expect([page('/').cwv_lcp, page('/gone').cwv_lcp]).toEqual([null, null]);
});

it('takes the home page, and then from each section in turn, whatever the order', async () => {
  const urls = ['/', '/about', ...range(50, (at) => `/shop/${at}`), ...range(5, (at) => `/blog/${at}/`)].map(
    (path) => `https://a.test${path}`,
  );
  const sample = await samplePages([urls], urls[0], 6);
  expect(sample.map((url) => url.split('/')[3])).toEqual(['', 'shop', 'blog', 'about', 'shop', 'blog']);
  expect(
    await samplePages(
      urls.toReversed().map((url) => [url]),
      urls[0],
      6,
    ),
  ).toEqual(sample);
});
