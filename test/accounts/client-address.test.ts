import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { clientOf, isNetwork } from '../../shared/http/client-address.ts';

const TRUSTED = ['127.0.0.1', '10.0.0.0/8', 'fd00::/8'];
const forwarded = (list) => ({ 'x-forwarded-for': list });

it.each([
  ['a stranger, whatever it claims', '192.0.2.1', forwarded('192.0.2.9'), '192.0.2.1'],
  ['a proxy that names nobody', '127.0.0.1', {}, '127.0.0.1'],
  ['the entry that a proxy added, not those before', '127.0.0.1', forwarded('192.0.2.9, 192.0.2.1'), '192.0.2.1'],
  ['the client of a chain of proxies', 'fd00::1', forwarded('192.0.2.9, 192.0.2.1, 10.1.2.3'), '192.0.2.1'],
  ['an address without its port', '::ffff:127.0.0.1', forwarded('192.0.2.1:4711'), '192.0.2.1'],
  ['an IPv6 network', '127.0.0.1', forwarded('[2001:db8:1:2:3::4]:4711'), '2001:db8:1:2::/64'],
  ['the proxy, if it passes on nonsense', '127.0.0.1', forwarded('192.0.2.9, unknown'), '127.0.0.1'],
  ['X-Real-IP', '127.0.0.1', { 'x-real-ip': '192.0.2.1' }, '192.0.2.1'],
  ['X-Forwarded-For first', '127.0.0.1', { 'cf-connecting-ip': '192.0.2.9', ...forwarded('192.0.2.1') }, '192.0.2.1'],
])('counts %s', (_, peer, headers, address) => {
  expect(clientOf(peer, new Headers(headers), TRUSTED).address).toBe(address);
});

it('reads any way of writing an address, in a header or as a trusted proxy', async () => {
  const address = fc.oneof(fc.ipV6(), fc.ipV4(), fc.ipV4Extended());
  const written = fc.tuple(address, fc.constantFrom('', '%eth0', '/8', '/64', '/200')).map((parts) => parts.join(''));
  await fc.assert(
    fc.property(written, written, (hop, proxy) => {
      const trusted = [proxy, ...TRUSTED].filter(isNetwork);
      expect(clientOf('127.0.0.1', new Headers(forwarded(hop)), trusted).address).toMatch(/^[\d.]+$|::\/64$/);
    }),
    { numRuns: 1000 },
  );
});
