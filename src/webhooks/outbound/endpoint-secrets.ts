import type { WebhookEndpoint } from '../../generated/prisma/client.js';

type OldSecret = { secret: string; untilMs: number };

function oldSecretsOf(endpoint: WebhookEndpoint, nowMs: number): OldSecret[] {
  return (endpoint.oldSecrets as OldSecret[]).filter(({ untilMs }) => untilMs > nowMs);
}

export function signingSecrets(endpoint: WebhookEndpoint, nowMs: number): string[] {
  return [endpoint.secret, ...oldSecretsOf(endpoint, nowMs).map(({ secret }) => secret)];
}

/** No earlier secret outlives this overlap, so a rotation without one shuts out them all. */
export function retiredSecrets(endpoint: WebhookEndpoint, nowMs: number, overlapMs: number): OldSecret[] {
  const all = [{ secret: endpoint.secret, untilMs: Infinity }, ...oldSecretsOf(endpoint, nowMs)];
  return overlapMs === 0 ? [] : all.map((old) => ({ ...old, untilMs: Math.min(old.untilMs, nowMs + overlapMs) }));
}
