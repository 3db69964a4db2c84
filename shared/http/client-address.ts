import { isIP } from 'node:net';
import ipaddr from 'ipaddr.js';

type Address = ipaddr.IPv4 | ipaddr.IPv6;

/** An address, or a network such as `10.0.0.0/8`. */
export function isNetwork(text: string): boolean {
  return isIP(text.replace(/\/\d+$/, '')) !== 0 && (!text.includes('/') || ipaddr.isValidCIDR(text));
}

/** Proxies write some addresses with a port. */
function parse(text: string): Address | undefined {
  const bare = text.trim().replace(/^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$/, '$1$2');
  return isIP(bare) === 0 ? undefined : ipaddr.process(bare.replace(/%.*/, ''));
}

function isIn(networks: readonly string[], address: Address): boolean {
  return networks.some((network) => {
    const [base, bits] = network.includes('/') ? ipaddr.parseCIDR(network) : [ipaddr.process(network), undefined];
    return base.kind() === address.kind() && address.match(base, bits ?? base.toByteArray().length * 8);
  });
}

export interface Client {
  /** For IPv6 it is the /64, since one machine can have all of that. */
  readonly address: string;
  /** The connection is from a trusted proxy. */
  readonly isProxied: boolean;
}

/**
 * Who is at the other end of a connection from `peer`. Each trusted proxy adds to X-Forwarded-For, so the client is the
 * last entry that is not one of them. What stands before that, the client wrote.
 */
export function clientOf(peer: string, headers: Headers, trusted: readonly string[]): Client {
  const header = headers.get('x-forwarded-for') ?? headers.get('cf-connecting-ip') ?? headers.get('x-real-ip');
  const hops = header?.split(',') ?? [];
  let address = parse(peer);
  if (address === undefined) return { address: 'unknown', isProxied: false };
  const isProxied = isIn(trusted, address);
  while (hops.length > 0 && isIn(trusted, address)) {
    const hop = parse(hops.pop() ?? '');
    if (hop === undefined) break;
    address = hop;
  }
  const text =
    address.kind() === 'ipv4' ? String(address) : `${ipaddr.IPv6.networkAddressFromCIDR(`${address}/64`)}/64`;
  return { address: text, isProxied };
}
