// Sends one webhook as Standard Webhooks specifies.
import { randomBytes } from 'node:crypto';
import { lookup } from 'node:dns';
import * as http from 'node:http';
import * as https from 'node:https';
import type { LookupFunction } from 'node:net';
import { Webhook } from 'standardwebhooks';
import { SECOND_MS } from '../../platform/clock.js';
import { messageOf } from '../../platform/errors.js';
import { bareHost } from '../../platform/origins.js';
import { connectionFault, urlFault, type AddressPolicy } from './address-guard.js';

const TIMEOUT_MS = 10 * SECOND_MS;
const KEPT_REPLY_BYTES = 1024;

interface Message {
  id: string;
  body: string;
  /** Each gives a signature. */
  secrets: string[];
}

export interface PostResult {
  /** Null when no reply came, and then `error` says why. */
  status: number | null;
  response: string | null;
  error: string | null;
  durationMs: number;
  retryAfterMs: number;
}

export function newSigningSecret(): string {
  return `whsec_${randomBytes(32).toString('base64')}`;
}

/** It never throws, and follows no redirect. Without a policy, any address is allowed. */
export async function signedPost(address: string, message: Message, policy?: AddressPolicy): Promise<PostResult> {
  const startMs = performance.now();
  const signal = AbortSignal.timeout(TIMEOUT_MS);
  const durationMs = (): number => Math.round(performance.now() - startMs);
  try {
    const reply = await send(new URL(address), message, signal, policy);
    const response = await startOf(reply);
    const retryAfterMs = delayOf(reply.headers['retry-after']);
    return { status: reply.statusCode ?? null, response, error: null, durationMs: durationMs(), retryAfterMs };
  } catch (cause) {
    const error = signal.aborted ? 'No reply came within 10 seconds.' : messageOf(cause);
    return { status: null, response: null, error, durationMs: durationMs(), retryAfterMs: 0 };
  }
}

function send(url: URL, message: Message, signal: AbortSignal, policy?: AddressPolicy): Promise<http.IncomingMessage> {
  return new Promise((resolve, reject) => {
    const fault = policy && urlFault(url, policy);
    if (fault) throw new Error(`The URL ${fault}.`);
    const guarded = policy && guardedLookup(bareHost(url), policy);
    // A connection of its own, since one that is reused can be closed under the request.
    const options = { method: 'POST', headers: headersOf(message), agent: false, lookup: guarded, signal };
    (url.protocol === 'https:' ? https : http).request(url, options, resolve).on('error', reject).end(message.body);
  });
}

function headersOf({ id, body, secrets }: Message): Record<string, string> {
  const now = new Date();
  return {
    'content-type': 'application/json',
    'user-agent': 'billing-hub',
    'webhook-id': id,
    'webhook-timestamp': String(Math.floor(now.getTime() / SECOND_MS)),
    'webhook-signature': secrets.map((secret) => new Webhook(secret).sign(id, now, body)).join(' '),
  };
}

/** The socket connects to the addresses that are checked here, so a name cannot change between check and use. */
export function guardedLookup(host: string, policy: AddressPolicy): LookupFunction {
  return (name, options, done) =>
    lookup(name, { ...options, all: true }, (error, found) => {
      if (error) return done(error, []);
      const faults = found.map(({ address }) => connectionFault(host, address, policy));
      const allowed = found.filter((_, index) => !faults[index]);
      if (!allowed[0]) return done(new Error(`The URL ${faults[0]}.`), []);
      return options.all ? done(null, allowed) : done(null, allowed[0].address, allowed[0].family);
    });
}

/** The status has decided already, so a body that is endless, slow or broken is only cut off. */
async function startOf(reply: http.IncomingMessage): Promise<string> {
  let bytes = Buffer.alloc(0);
  try {
    for await (const chunk of reply) {
      bytes = Buffer.concat([bytes, chunk as Buffer]);
      if (bytes.length >= KEPT_REPLY_BYTES) break;
    }
  } catch {
    reply.destroy();
  }
  return bytes.toString('utf8', 0, KEPT_REPLY_BYTES).replaceAll('\0', '\uFFFD');
}

/** Retry-After is a number of seconds or a date. */
function delayOf(header = ''): number {
  return (/^\d+$/.test(header) ? Number(header) * SECOND_MS : Date.parse(header) - Date.now()) || 0;
}
