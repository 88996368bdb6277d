// Keeps webhooks from becoming a way into the hub's own network. Everything here is pure.
import ipaddr from 'ipaddr.js';
import { bareHost, isLoopbackUrl } from '../../platform/origins.js';

export interface AddressPolicy {
  /** Plain HTTP and loopback are allowed too. */
  isSandbox: boolean;
  /** Host names, addresses and ranges that are allowed whatever they are. */
  privateHosts: readonly string[];
}

const GLOBAL_IPV6 = ipaddr.parseCIDR('2000::/3');

/** An IPv4 address that is written as IPv6 counts as that IPv4 address. */
export function classifyAddress(address: string): 'public' | 'loopback' | 'private' {
  const parsed = ipaddr.process(address);
  if (parsed.range() === 'loopback') return 'loopback';
  return parsed.range() === 'unicast' && (parsed.kind() === 'ipv4' || parsed.match(GLOBAL_IPV6)) ? 'public' : 'private';
}

/** Why an endpoint may not have this address, as far as that shows without resolving its host. */
export function urlFault(url: URL, policy: AddressPolicy): string | undefined {
  const host = bareHost(url);
  if (isListed(host, policy)) return undefined;
  if (url.protocol !== 'https:' && !policy.isSandbox)
    return 'must use https, unless WEBHOOK_PRIVATE_HOSTS lists its host';
  if (ipaddr.isValid(host)) return connectionFault(host, host, policy);
  return isLoopbackUrl(url) ? connectionFault(host, '127.0.0.1', policy) : undefined;
}

/** Why the hub may not connect to an address that a host resolves to. */
export function connectionFault(host: string, address: string, policy: AddressPolicy): string | undefined {
  const kind = classifyAddress(address);
  const isAllowed = kind === 'public' || (kind === 'loopback' && policy.isSandbox);
  if (isAllowed || isListed(host, policy) || isListed(address, policy)) return undefined;
  return `leads to the ${kind} address ${address}, which WEBHOOK_PRIVATE_HOSTS does not list`;
}

function isListed(host: string, { privateHosts }: AddressPolicy): boolean {
  if (!ipaddr.isValid(host)) return privateHosts.includes(host);
  const address = ipaddr.process(host);
  return privateHosts.some((entry) => {
    if (ipaddr.isValid(entry)) return ipaddr.process(entry).toString() === address.toString();
    const range = ipaddr.isValidCIDR(entry) ? ipaddr.parseCIDR(entry) : undefined;
    return range?.[0].kind() === address.kind() && address.match(range);
  });
}
