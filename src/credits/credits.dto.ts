import { z } from 'zod';
import { operatorSubjectFields } from '../accounts/subject-name.js';
import type { CreditGrant, LedgerEntry } from '../generated/prisma/client.js';
import { isoTime, isoTimeOrNull } from '../platform/clock.js';
import { fields, idempotencyKey, money, optional, text, time, wholeNumber } from '../platform/http/fields.js';
import { fromMicros, fromMicrosOrNull } from '../platform/money/micros.js';
import { DEFAULT_PRIORITY } from './grants.js';
import { LEDGER_KINDS, type LedgerKind } from './wallet.js';

export const grantRequest = fields({
  ...operatorSubjectFields,
  amount: money.refine((micros) => micros !== 0n, 'must not be zero').describe('A negative amount corrects.'),
  reason: text(500).describe('It stays in the ledger, where the customer sees it too.'),
  kind: optional(z.enum(['promotional', 'referral'], 'must be promotional or referral')).describe(
    'The ledger calls a promotional one `grant`. It is that if left out.',
  ),
  expiresAt: optional(time).describe('When what is left of the grant expires.'),
  priority: optional(wholeNumber(-1_000_000, 1_000_000)).describe(
    `The lowest is spent first. It is ${DEFAULT_PRIORITY} if left out, as on purchased credits.`,
  ),
  idempotencyKey,
}).meta({ examples: [{ userEmail: 'pat@example.com', amount: 5, reason: 'Sorry for the outage' }] });
export type GrantRequest = z.output<typeof grantRequest>;

const anEntry = {
  id: '5d1c7f0a-9b34-4e62-a1c8-2f6b0e93d7a4',
  kind: 'usage',
  amount: -0.02,
  balanceAfter: 24.98,
  product: 'talk',
  meter: 'voice_minutes',
  causeId: '5d1c7f0a-9b34-4e62-a1c8-2f6b0e93d7a4',
  reason: null,
  createdAt: '2031-01-12T09:30:00Z',
};

export const transactionAnswer = z
  .object({
    id: z.uuid(),
    kind: z.enum(LEDGER_KINDS),
    amount: z.number().describe('Negative when credits left the balance.'),
    balanceAfter: z.number(),
    product: z.string().nullable(),
    meter: z.string().nullable(),
    causeId: z.uuid().nullable().describe('The report, checkout, reload or grant behind it.'),
    reason: z.string().nullable(),
    createdAt: z.iso.datetime(),
  })
  .meta({ id: 'CreditTransaction', examples: [anEntry] });
export type TransactionAnswer = z.output<typeof transactionAnswer>;

export const grantedAnswer = transactionAnswer
  .extend({
    balance: z.number().describe('The same as `balanceAfter`.'),
    duplicate: z.boolean().describe('The idempotency key had been used, and this is the first answer.'),
  })
  .meta({
    id: 'GrantedCredits',
    examples: [
      {
        ...anEntry,
        kind: 'grant',
        amount: 5,
        balanceAfter: 5,
        product: null,
        meter: null,
        causeId: null,
        reason: 'Sorry for the outage',
        balance: 5,
        duplicate: false,
      },
    ],
  });
export type GrantedAnswer = z.output<typeof grantedAnswer>;

const grantAnswer = z.object({
  id: z.uuid(),
  kind: z.string(),
  amount: z.number(),
  remaining: z.number(),
  priority: z.int(),
  expiresAt: z.iso.datetime().nullable(),
  createdAt: z.iso.datetime(),
});

export const autoReloadAnswer = z.object({
  enabled: z.boolean(),
  threshold: z.number().nullable(),
  amount: z.number().nullable(),
});
export const NO_AUTO_RELOAD = { enabled: false, threshold: null, amount: null };

export interface ReloadSettings {
  enabled: boolean;
  /** Both stay while it is off, and are null until it has been set up. */
  thresholdMicros: bigint | null;
  amountMicros: bigint | null;
}

export function presentReload({
  enabled,
  thresholdMicros,
  amountMicros,
}: ReloadSettings): z.output<typeof autoReloadAnswer> {
  return { enabled, threshold: fromMicrosOrNull(thresholdMicros), amount: fromMicrosOrNull(amountMicros) };
}

export const creditsAnswer = z
  .object({
    balance: z.number().describe('Below zero, it is a debt.'),
    held: z.number(),
    available: z.number().describe('The balance without what is held.'),
    currency: z.string(),
    grants: z.array(grantAnswer).describe('What the balance consists of, in the order in which it is spent.'),
    autoReload: autoReloadAnswer.extend({
      monthlyCap: z.number().optional().describe('Left out while it is the default: ten times `amount`.'),
      obstacle: z
        .enum(['payment_failed', 'monthly_cap_reached'])
        .optional()
        .describe('Why the last reload was not made. Left out while nothing is in the way.'),
    }),
    spendCap: z.number().nullable(),
    spentThisMonth: z.number().describe('The overage of this calendar month, from credits and by invoice.'),
  })
  .meta({
    id: 'Credits',
    examples: [
      {
        balance: 24.98,
        held: 0,
        available: 24.98,
        currency: 'usd',
        autoReload: NO_AUTO_RELOAD,
        spendCap: null,
        spentThisMonth: 0.02,
        grants: [
          {
            id: anEntry.id,
            kind: 'deposit',
            amount: 25,
            remaining: 24.98,
            priority: DEFAULT_PRIORITY,
            expiresAt: null,
            createdAt: '2031-01-02T09:30:00Z',
          },
        ],
      },
    ],
  });
export type CreditsAnswer = z.output<typeof creditsAnswer>;

export function presentEntry(entry: LedgerEntry): TransactionAnswer {
  const { id, product, meter, causeId, reason } = entry;
  return {
    id,
    kind: entry.kind as LedgerKind,
    amount: fromMicros(entry.amountMicros),
    balanceAfter: fromMicros(entry.balanceAfterMicros),
    product,
    meter,
    causeId,
    reason,
    createdAt: isoTime(entry.createdAt),
  };
}

export function presentGrant(grant: CreditGrant): z.output<typeof grantAnswer> {
  return {
    id: grant.id,
    kind: grant.kind,
    amount: fromMicros(grant.amountMicros),
    remaining: fromMicros(grant.remainingMicros),
    priority: grant.priority,
    expiresAt: isoTimeOrNull(grant.expiresAt),
    createdAt: isoTime(grant.createdAt),
  };
}
