import { z } from 'zod';
import { rateAnswer } from '../../catalog/plans.dto.js';
import { transactionAnswer } from '../../credits/credits.dto.js';
import { anyEnvelope } from '../../events/envelope.js';
import { fields, mustBe, optional } from '../../platform/http/fields.js';
import { pageFields, parseTimeCursor, timeCursorOf, type TimeCursor } from '../../platform/http/paging.js';
import { usageEventAnswer } from '../../usage/history/history.dto.js';
import { exampleOf } from './accounts.dto.js';

const TOPICS = ['usage', 'credits', 'plans', 'payments'] as const;
export type Topic = (typeof TOPICS)[number];

/** The last row that has been shown of each table. */
export interface Bookmarks {
  ledger?: bigint;
  event?: bigint;
  accrual?: TimeCursor;
}

export function cursorOf({ ledger, event, accrual }: Bookmarks): string {
  return [ledger, event, accrual && timeCursorOf(accrual.at, accrual.id)].join('.');
}

const A_CURSOR = 'the nextCursor of the page before';
const cursor = z.string(mustBe(A_CURSOR)).transform((input, context): Bookmarks => {
  const [isWhole, ledger, event, rest] = /^(\d{1,18})?\.(\d{1,18})?\.(.+)?$/.exec(input) ?? [];
  const accrual = rest === undefined ? undefined : parseTimeCursor(rest);
  if (!isWhole || (rest && !accrual)) context.addIssue(`must be ${A_CURSOR}`);
  return { ledger: ledger ? BigInt(ledger) : undefined, event: event ? BigInt(event) : undefined, accrual };
});

export const timelineQuery = fields({
  topic: optional(z.enum(TOPICS, mustBe(`one of ${TOPICS.join(', ')}`))).describe('Everything if left out.'),
  limit: pageFields.limit,
  cursor: optional(cursor).describe('The `nextCursor` of the page before.'),
});
export type TimelineQuery = z.output<typeof timelineQuery>;

const pricedReport = usageEventAnswer.extend({
  overage: z.number().describe('The units of it that lay above the limit.'),
  plan: z.string().nullable(),
  planVersion: z.int().nullable(),
  limit: z.number().nullable().describe("The meter's, on the terms that priced the report."),
  rate: rateAnswer.nullable(),
  isDeal: z.boolean().describe("Whether a custom deal set the limit or the rate, in place of the plan's."),
});
export type PricedReport = z.output<typeof pricedReport>;

export const timelineEntry = z
  .object({
    id: z.uuid(),
    timestamp: z.iso.datetime(),
    transaction: transactionAnswer.nullable().describe('An entry of the ledger.'),
    report: pricedReport
      .nullable()
      .describe(
        'The report behind a `usage` entry, unless it is no longer kept. Without an entry, it ran up overage for an invoice.',
      ),
    event: anyEnvelope.nullable(),
  })
  .meta({
    id: 'TimelineEntry',
    examples: [
      {
        id: '5d1c7f0a-9b34-4e62-a1c8-2f6b0e93d7a4',
        timestamp: '2031-01-12T09:30:00Z',
        event: null,
        transaction: { ...exampleOf(transactionAnswer), amount: -0.04, balanceAfter: 24.96 },
        report: {
          ...exampleOf(usageEventAnswer),
          overage: 1,
          plan: 'free',
          planVersion: 1,
          limit: 30,
          isDeal: false,
          rate: { model: 'flat', per: 1, tiers: [{ upTo: null, price: 0.04 }] },
        },
      },
    ],
  });
export type TimelineEntry = z.output<typeof timelineEntry>;
