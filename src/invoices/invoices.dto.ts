import { z } from 'zod';
import { invoiceKind } from '../events/invoice-payloads.js';
import { AN_ID, currency, money, time } from '../events/payload.js';
import type { Invoice } from '../generated/prisma/client.js';
import type { InvoiceLine } from '../payments/invoice-provider.js';
import { isoTime } from '../platform/clock.js';
import { fromMicros } from '../platform/money/micros.js';

const line = z.object({
  description: z.string().nullable(),
  quantity: z.number().nullable(),
  amount: money,
  product: z.string().nullable().describe('On a line of overage.'),
  meter: z.string().nullable().describe('On a line of overage.'),
  periodStart: time,
  periodEnd: time,
});
type Line = z.output<typeof line>;

export const invoiceAnswer = z
  .object({
    id: z.string().describe("Stripe's id."),
    number: z.string().nullable(),
    kind: invoiceKind,
    subscriptionId: z.uuid().nullable(),
    status: z.string().describe('`open`, `paid`, `void` or `uncollectible`.'),
    isProcessing: z.boolean().describe('It is open, but its payment is on its way: do not ask for another.'),
    total: money,
    amountDue: money.describe('What is left to pay.'),
    currency,
    createdAt: time,
    lines: z.array(line),
    url: z.string().nullable().describe("Stripe's page, where an open invoice can be paid."),
    pdfUrl: z.string().nullable(),
  })
  .meta({
    id: 'Invoice',
    examples: [
      {
        id: 'in_1Qx7Lm',
        number: 'A1B2C3D4-0002',
        kind: 'overage',
        subscriptionId: AN_ID,
        status: 'paid',
        isProcessing: false,
        total: 11,
        amountDue: 0,
        currency: 'usd',
        createdAt: '2031-02-12T09:30:00Z',
        lines: [
          {
            description: 'Talk: API calls above the plan',
            quantity: 1,
            amount: 11,
            product: 'talk',
            meter: 'api_calls',
            periodStart: '2031-02-12T09:30:00Z',
            periodEnd: '2031-02-12T09:30:00Z',
          },
        ],
        url: 'https://invoice.stripe.com/i/example',
        pdfUrl: 'https://pay.stripe.com/invoice/example/pdf',
      },
    ],
  });
export type InvoiceAnswer = z.output<typeof invoiceAnswer>;

export function presentLine({ description, quantity, amountMicros, metadata, ...period }: InvoiceLine): Line {
  const { product = null, meter = null } = metadata;
  return {
    description,
    quantity,
    amount: fromMicros(amountMicros),
    product,
    meter,
    periodStart: isoTime(period.periodStart),
    periodEnd: isoTime(period.periodEnd),
  };
}

export function presentInvoice(invoice: Invoice): InvoiceAnswer {
  const { id, number, kind, subscriptionId, status, isProcessing, url, pdfUrl } = invoice;
  return {
    id,
    number,
    kind,
    subscriptionId,
    status,
    isProcessing,
    total: fromMicros(invoice.totalMicros),
    amountDue: status === 'void' ? 0 : fromMicros(invoice.dueMicros),
    currency: invoice.currency,
    createdAt: isoTime(invoice.createdAt),
    lines: invoice.lines as Line[],
    url,
    pdfUrl,
  };
}
