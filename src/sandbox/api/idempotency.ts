import { createHash } from 'node:crypto';
import { DAY_MS } from '../../platform/clock.js';
import type { Books } from '../books.js';
import { badRequest, StripeError } from '../stripe-error.js';

const LONGEST_KEY = 255;

export interface Reply {
  status: number;
  body: string;
  isReplayed?: boolean;
}

/** Gives the first reply under a key for 24 hours, as Stripe does. If `act` throws, the key stays unused. */
export async function replyOnce(books: Books, key: string, request: string, act: () => Promise<Reply>): Promise<Reply> {
  if (key.length > LONGEST_KEY) throw badRequest(`An idempotency key can have up to ${LONGEST_KEY} characters.`);
  const requestHash = createHash('sha256').update(request).digest('hex');
  const now = new Date(books.now * 1000);
  const first = await books.tx.sandboxReply.findUnique({ where: { key } });
  if (first && now.getTime() - first.createdAt.getTime() < DAY_MS) {
    if (first.requestHash === requestHash) return { status: first.status, body: first.body, isReplayed: true };
    throw new StripeError(400, {
      type: 'idempotency_error',
      message: `The idempotency key '${key}' was first used with other parameters. Use another key for another request.`,
    });
  }
  const reply = await act();
  const row = { requestHash, status: reply.status, body: reply.body, createdAt: now };
  await books.tx.sandboxReply.upsert({ where: { key }, create: { key, ...row }, update: row });
  return reply;
}
