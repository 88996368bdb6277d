import { z } from 'zod';
import { fields, mustBe, optional, wholeNumber } from '../platform/http/fields.js';

export const REPORT_NAMES = ['credits', 'ledger', 'subscriptions'] as const;
export type ReportName = (typeof REPORT_NAMES)[number];
export const FORMATS = ['json', 'csv'] as const;
export type Format = (typeof FORMATS)[number];

export const reportLink = z.object({ name: z.enum(REPORT_NAMES), url: z.url() }).meta({
  id: 'ReportLink',
  examples: [{ name: 'credits', url: 'https://billing.example.com/api/admin/reports/credits' }],
});
export type ReportLink = z.output<typeof reportLink>;

const A_MONTH = 'a month, such as 2031-01';

export const reportQuery = fields({
  month: optional(z.string(mustBe(A_MONTH)).regex(/^[2-9]\d{3}-(0[1-9]|1[0-2])$/, `must be ${A_MONTH}`)).describe(
    'As YYYY-MM, in UTC. The present one if left out.',
  ),
  format: optional(z.enum(FORMATS, mustBe('json or csv'))).describe('`json` if left out.'),
});
export type ReportQuery = z.output<typeof reportQuery>;

/** Millionths inside the hub, which `formats.ts` writes as a number. */
const decimal = z.number() as unknown as z.ZodType<bigint>;
const rate = decimal.nullable().describe('From 0 to 1. Null when there is nothing to divide by.');

const heading = z.object({
  month: z.string(),
  currency: z.string(),
  isComplete: z.boolean().describe('False while the month runs.'),
});
export type Heading = z.output<typeof heading>;
const aHeading = { month: '2031-01', currency: 'usd', isComplete: true };

const creditFigures = z.object({
  opening: decimal.describe('All balances at the start. The movements are signed, and lead from it to `closing`.'),
  imported: decimal.describe('Balances that came from another system.'),
  sold: decimal,
  granted: decimal,
  spent: decimal,
  refunded: decimal.describe('Refunds and disputes.'),
  expired: decimal,
  corrected: decimal,
  other: decimal,
  spentByProduct: z.array(z.object({ product: z.string().nullable(), amount: decimal })),
  closing: decimal.describe('Also `owedToCustomers` less `owedByCustomers`.'),
  owedToCustomers: decimal.describe('The balances above zero.'),
  owedByCustomers: decimal.describe('The debts.'),
});
export type CreditFigures = z.output<typeof creditFigures>;
const someCredits = {
  opening: 100,
  imported: 0,
  sold: 50,
  granted: 5,
  spent: -30,
  refunded: -10,
  expired: -1,
  corrected: 0,
  other: 0,
  spentByProduct: [{ product: 'talk', amount: -30 }],
  closing: 114,
  owedToCustomers: 116,
  owedByCustomers: 2,
};

const subscriptionFigures = z.object({
  basis: z.literal('list_price').describe('MRR is before discounts and tax, and without overage.'),
  mrr: z
    .object({
      opening: decimal,
      new: decimal,
      expansion: decimal,
      contraction: decimal,
      churned: decimal,
      closing: decimal,
      churnRate: rate,
    })
    .describe('A yearly plan counts a twelfth. Trials, given plans and purchases count nothing.'),
  subscribers: z
    .object({ opening: z.int(), new: z.int(), churned: z.int(), closing: z.int(), churnRate: rate })
    .describe('Accounts that pay for a subscription.'),
  trials: z.object({ started: z.int(), ended: z.int(), converted: z.int(), conversionRate: rate }),
  plans: z
    .array(
      z.object({
        plan: z.string(),
        paying: z.int(),
        trialing: z.int(),
        given: z.int(),
        purchased: z.int(),
        mrr: decimal,
      }),
    )
    .describe("Subscriptions at the month's end, or now while it runs."),
});
export type SubscriptionFigures = z.output<typeof subscriptionFigures>;
const someSubscriptions = {
  basis: 'list_price',
  mrr: { opening: 76, new: 38, expansion: 0, contraction: 0, churned: -19, closing: 95, churnRate: 0.25 },
  subscribers: { opening: 4, new: 2, churned: 1, closing: 5, churnRate: 0.25 },
  trials: { started: 5, ended: 4, converted: 2, conversionRate: 0.5 },
  plans: [{ plan: 'early_adopter', paying: 5, trialing: 1, given: 0, purchased: 0, mrr: 95 }],
};

export const ledgerLine = z.object({
  createdAt: z.iso.datetime(),
  id: z.uuid(),
  accountId: z.uuid(),
  userId: z.string().nullable(),
  email: z.string().nullable(),
  organisation: z.string().nullable(),
  sequence: z.int().describe('Its number in its account.'),
  kind: z.string(),
  amount: decimal,
  balanceAfter: decimal,
  product: z.string().nullable(),
  meter: z.string().nullable(),
  causeId: z.uuid().nullable(),
  reason: z.string().nullable(),
});
export type LedgerLine = z.output<typeof ledgerLine>;

const stats = z.object({
  ...heading.omit({ isComplete: true }).shape,
  customers: z.int(),
  organisations: z.int(),
  usage: z
    .array(
      z.object({
        day: z.iso.date(),
        product: z.string(),
        accounts: z.int(),
        reports: z.int(),
        charged: decimal,
        accrued: decimal,
      }),
    )
    .describe(
      'The last 30 days in UTC, or as many as were asked for, oldest first. A day on which a product was not used has no row.',
    ),
  ...subscriptionFigures.shape,
  credits: creditFigures,
});
export type Stats = z.output<typeof stats>;

export const monthsQuery = fields({
  count: optional(wholeNumber(1, 36)).describe('How many months, up to the present one. From 1 to 36; 6 if left out.'),
});
export type MonthsQuery = z.output<typeof monthsQuery>;

export const usageQuery = fields({
  days: optional(wholeNumber(1, 30)).describe('How many days, up to today. From 1 to 30; 30 if left out.'),
});
export type UsageQuery = z.output<typeof usageQuery>;

const monthlyStats = z.object({
  currency: z.string(),
  months: z
    .array(subscriptionFigures.pick({ mrr: true, subscribers: true }).extend({ month: z.string() }))
    .describe('Oldest first. The last one still runs.'),
});
export type MonthlyStats = z.output<typeof monthlyStats>;

/** The example is as JSON has it, with numbers. */
function answer(schema: z.ZodType, id: string, example: object): z.ZodType {
  return schema.meta({ id, examples: [example] });
}

export const creditsReport = answer(heading.extend(creditFigures.shape), 'CreditsReport', {
  ...aHeading,
  ...someCredits,
});
export const subscriptionsReport = answer(heading.extend(subscriptionFigures.shape), 'SubscriptionsReport', {
  ...aHeading,
  ...someSubscriptions,
});
export const ledgerReport = answer(heading.extend({ entries: z.array(ledgerLine) }), 'LedgerReport', {
  ...aHeading,
  entries: [],
});
const someUsage = [{ day: '2031-01-12', product: 'talk', accounts: 31, reports: 940, charged: 30, accrued: 0 }];
export const usageStatsAnswer = answer(stats.pick({ currency: true, usage: true }), 'UsageStats', {
  currency: 'usd',
  usage: someUsage,
});
export const statsAnswer = answer(stats, 'Stats', {
  month: '2031-01',
  currency: 'usd',
  customers: 120,
  organisations: 8,
  usage: someUsage,
  ...someSubscriptions,
  credits: someCredits,
});
export const monthlyStatsAnswer = answer(monthlyStats, 'MonthlyStats', {
  currency: 'usd',
  months: [{ month: '2031-01', mrr: someSubscriptions.mrr, subscribers: someSubscriptions.subscribers }],
});
