import { expect, it } from 'vitest';
import { formatShare } from '../../web/app/text/format.ts';
import { startUrlOf, withinSite } from '../../web/app/text/urls.ts';

it.each([
  ['example.com', 'https://example.com/'],
  ['  www.example.com/tea pots?a=1 \n', 'https://www.example.com/tea%20pots?a=1'],
  ['<HTTP://Example.com>', 'http://example.com/'],
  ['https:// example.com', 'https://example.com/'],
  ['//example.com:8443', 'https://example.com:8443/'],
  ['localhost:3000', 'http://localhost:3000/'],
  ['127.0.0.1:443/a', 'https://127.0.0.1/a'],
  ['', undefined],
  ['two words', undefined],
  ['ftp://example.com', undefined],
  ['javascript:alert(1)', undefined],
])('takes the typed address %j for %s', (typed, url) => {
  expect(startUrlOf(typed)).toBe(url);
});

it.each([
  ['Links to https://example.com/a and https://example.org/b', 'Links to /a and https://example.org/b'],
  ['https://example.com/go?to=https://example.com/a', '/go?to=https://example.com/a'],
  ['https://example.com/th%C3%A9%20%2F', '/thé%20%2F'],
  ['https://example.com/%E2%80%AEfdp.exe', '/%E2%80%AEfdp.exe'],
  ['https://example.com/%E9', '/%E9'],
])('shows %s as %s', (text, shown) => {
  expect(withinSite(text, 'https://example.com/en/')).toBe(shown);
});

it('calls only none 0%, and only all 100%', () => {
  expect([0, 1, 500, 999, 1000].map((part) => formatShare(part, 1000))).toEqual(['0%', '<1%', '50%', '99%', '100%']);
});
