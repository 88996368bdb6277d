import { z } from 'zod';
import type { Transaction } from '../../platform/database/database.js';
import { fields, flag, optional, wholeNumber } from '../../platform/http/fields.js';

const STORED_AS = 'sandbox_faults';
const WEBHOOK_FAULTS = ['normal', 'duplicate', 'shuffle', 'drop'] as const;
export type WebhookFault = (typeof WEBHOOK_FAULTS)[number];

const apiFault = fields({
  status: optional(wholeNumber(400, 599)).describe('Answer with this status, without acting.'),
  dropReply: optional(flag).describe('Act, then close the connection, or answer `status` if that is given too.'),
  count: wholeNumber(0, 1_000_000).describe('How many of the next requests to `/v1` fail. 0 ends the fault.'),
}).refine(({ status, dropReply, count }) => count === 0 || status !== undefined || dropReply, {
  error: 'must have status or dropReply, unless count is 0',
});
export type ApiFault = z.output<typeof apiFault>;

export const faultsRequest = fields({
  webhooks: optional(z.enum(WEBHOOK_FAULTS, `must be one of: ${WEBHOOK_FAULTS.join(', ')}`)),
  api: optional(apiFault),
}).meta({ examples: [{ webhooks: 'duplicate', api: { status: 429, count: 3 } }] });
export type FaultsRequest = z.output<typeof faultsRequest>;

export const faultsAnswer = z
  .object({
    webhooks: z.enum(WEBHOOK_FAULTS),
    api: z.object({ status: z.number().optional(), dropReply: z.boolean().optional(), count: z.number() }),
  })
  .meta({ id: 'SandboxFaults', examples: [{ webhooks: 'duplicate', api: { status: 429, count: 3 } }] });
export type Faults = z.output<typeof faultsAnswer>;

export async function readFaults(tx: Transaction): Promise<Faults> {
  const stored = await tx.hubValue.findUnique({ where: { name: STORED_AS } });
  return stored ? (JSON.parse(stored.value) as Faults) : { webhooks: 'normal', api: { count: 0 } };
}

/** Keeps the part that `change` leaves out. Call it under the store's lock. */
export async function changeFaults(tx: Transaction, change: FaultsRequest): Promise<Faults> {
  const before = await readFaults(tx);
  const faults = { webhooks: change.webhooks ?? before.webhooks, api: change.api ?? before.api };
  const value = JSON.stringify(faults);
  await tx.hubValue.upsert({ where: { name: STORED_AS }, create: { name: STORED_AS, value }, update: { value } });
  return faults;
}

/** Uses up one of the failures that were asked for, if any is left. Call it under the store's lock. */
export async function takeApiFault(tx: Transaction): Promise<ApiFault | undefined> {
  const { api } = await readFaults(tx);
  if (api.count === 0) return undefined;
  await changeFaults(tx, { api: { ...api, count: api.count - 1 } });
  return api;
}
