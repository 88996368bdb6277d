import type { BillingEvent } from './generated/api.js';

const TOLERANCE_SECONDS = 300;

export interface Delivery {
  /** The endpoint's secret, or several. */
  secret: string | string[];
  /** Exactly as it arrived, and not parsed. */
  body: string | Uint8Array;
  headers: Headers | Record<string, string | string[] | undefined>;
}

export class WebhookError extends Error {
  override readonly name = 'WebhookError';
}

/** Checks a delivery's signature and age, as Standard Webhooks specifies, and gives its event. It throws `WebhookError`. */
export async function verifyWebhook({ secret, body, headers }: Delivery): Promise<BillingEvent> {
  if (typeof body !== 'string' && !ArrayBuffer.isView(body))
    throw new TypeError('body must be the raw text or bytes, not parsed JSON.');
  const secrets = [secret].flat();
  if (secrets.length === 0 || !secrets.every((one) => /^(whsec_)?[\w+/]+=*$/.test(one ?? '')))
    throw new TypeError("secret must be the endpoint's whsec_ secret.");
  const header = (name: string): string => {
    const entries = typeof headers.entries === 'function' ? [...headers.entries()] : Object.entries(headers);
    const value = entries.find(([key]) => key.toLowerCase() === name)?.[1] as string | string[] | undefined;
    if (!value) throw new WebhookError(`The header ${name} is missing.`);
    return value.toString();
  };
  const timestamp = header('webhook-timestamp');
  if (!(Math.abs(Date.now() / 1000 - Number(timestamp)) <= TOLERANCE_SECONDS))
    throw new WebhookError('The delivery is too old.');

  const text = typeof body === 'string' ? body : new TextDecoder().decode(body);
  const signed = new TextEncoder().encode(`${header('webhook-id')}.${timestamp}.${text}`);
  const signatures = header('webhook-signature').match(/(?<=v1,)[A-Za-z0-9+/]{43}=/g) ?? [];
  for (const one of secrets) {
    const key = await crypto.subtle.importKey(
      'raw',
      bytesOf(one.replace(/^whsec_/, '')),
      { name: 'HMAC', hash: 'SHA-256' },
      false,
      ['verify'],
    );
    for (const signature of signatures) {
      if (await crypto.subtle.verify('HMAC', key, bytesOf(signature), signed)) return JSON.parse(text) as BillingEvent;
    }
  }
  throw new WebhookError('No signature matches the body and the secret.');
}

function bytesOf(base64: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
}
