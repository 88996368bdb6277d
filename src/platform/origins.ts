const LOOPBACK_HOST = /^(localhost|.+\.localhost|127(\.\d{1,3}){3}|\[::1\])$/;

/** Normalises one entry of `ALLOWED_ORIGINS`, or gives `undefined` if it is not an origin. */
export function parseOriginPattern(text: string): string | undefined {
  const url = URL.parse(text.replace('://*.', '://wildcard.'));
  if (!url || !isWebUrl(url) || url.href !== `${url.origin}/` || url.host.includes('*')) return undefined;
  return text.includes('://*.') ? url.origin.replace('://wildcard.', '://*.') : url.origin;
}

export function isWebUrl(url: URL): boolean {
  return url.protocol === 'https:' || url.protocol === 'http:';
}

export function isLoopbackUrl(url: URL): boolean {
  return LOOPBACK_HOST.test(url.hostname.replace(/\.$/, ''));
}

/** `https://*.example.com` stands for subdomains at any depth, and not for `example.com` itself. */
export function matchesOrigin(url: URL, pattern: string): boolean {
  const [scheme, suffix] = pattern.split('*');
  if (scheme === undefined || suffix === undefined) return url.origin === pattern;
  return url.origin.startsWith(scheme) && url.origin.endsWith(suffix);
}

/** An address's host in the spelling that is compared: without brackets or a final dot. */
export function bareHost({ hostname }: URL): string {
  return hostname.replace(/^\[|\]$|\.$/g, '');
}

/** Normalises a host name or an IP address. Anything else, such as a host with a port, gives `undefined`. */
export function hostOf(text: string): string | undefined {
  if (!/^([\p{L}\p{N}_.-]+|\[?[\da-f]*:[\da-f]*:[\da-f:.]*\]?)$/iu.test(text)) return undefined;
  const url = URL.parse(`http://${text.includes(':') && !text.startsWith('[') ? `[${text}]` : text}`);
  return url ? bareHost(url) : undefined;
}
