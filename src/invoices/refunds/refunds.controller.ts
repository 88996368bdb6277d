import { Controller, Post } from '@nestjs/common';
import { z } from 'zod';
import { Call, type RouteCall } from '../../platform/http/call.js';
import { fields, idempotencyKey, money, optional, uuid } from '../../platform/http/fields.js';
import { Route } from '../../platform/http/route.js';
import { fromMicros } from '../../platform/money/micros.js';
import { OperatorRefunds, type RefundRequest } from './operator-refunds.js';

const refundRequest = fields({
  transactionId: uuid.describe("The id of a deposit's or an auto-reload's entry in the ledger."),
  amount: optional(money.refine((micros) => micros > 0n, 'must be above zero')).describe(
    'In credits. If left out, all that is not refunded yet.',
  ),
  idempotencyKey,
}).meta({ examples: [{ transactionId: '5d1c7f0a-9b34-4e62-a1c8-2f6b0e93d7a4', amount: 10 }] });

const refundAnswer = z
  .object({
    id: z.string().describe("Stripe's."),
    status: z.string(),
    amount: z.number().describe('What the customer gets back, with tax.'),
    currency: z.string(),
    duplicate: z.boolean().describe('The idempotency key had been used, and this is that refund.'),
  })
  .meta({
    id: 'Refund',
    examples: [{ id: 're_3Qx7Lm', status: 'succeeded', amount: 10, currency: 'usd', duplicate: false }],
  });

@Controller('api/admin/refunds')
export class RefundsController {
  constructor(private readonly refunds: OperatorRefunds) {}

  @Post()
  @Route({
    access: 'admin',
    summary: 'Refund a deposit or an auto-reload, and take its credits back',
    body: refundRequest,
    answer: refundAnswer,
    status: 201,
    errors: ['not_found', 'conflict', 'idempotency_conflict'],
  })
  async refund(@Call() call: RouteCall<RefundRequest>): Promise<z.output<typeof refundAnswer>> {
    const credited = await this.refunds.creditedBy(call.input.transactionId);
    call.affectedAccountId = credited.accountId;
    const { refund, isRepeat } = await this.refunds.refund(credited, call.input);
    const { id, status, amountMicros, currency } = refund;
    return { id, status, amount: fromMicros(amountMicros), currency, duplicate: isRepeat };
  }
}
