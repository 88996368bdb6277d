import { Controller, Post } from '@nestjs/common';
import { subjectFields } from '../accounts/subject-name.js';
import { checkoutAnswer, returnFields, type CheckoutAnswer } from '../checkout/checkout.dto.js';
import { Call, type RouteCall } from '../platform/http/call.js';
import { fields, idempotencyKey, money } from '../platform/http/fields.js';
import { Route } from '../platform/http/route.js';
import { Deposits, type DepositRequest } from './deposits.js';

const depositRequest = fields({
  ...subjectFields,
  amount: money.describe("One of the catalog's `credits.amounts`."),
  ...returnFields,
  idempotencyKey,
}).meta({ examples: [{ userEmail: 'pat@example.com', amount: 25, returnUrl: 'http://localhost:3000/billing' }] });

@Controller('api/billing/credits')
export class DepositsController {
  constructor(private readonly deposits: Deposits) {}

  @Post('add')
  @Route({
    access: 'customer',
    subject: { permission: 'billing:manage', rateLimit: 'credits' },
    summary: 'Start a purchase of credits',
    description: 'The payment saves the card and produces an invoice. The credits arrive when the money has.',
    body: depositRequest,
    answer: checkoutAnswer,
    errors: ['idempotency_conflict'],
  })
  async add(@Call() { subject, input }: RouteCall<DepositRequest>): Promise<CheckoutAnswer> {
    return { checkoutUrl: await this.deposits.start(subject, input) };
  }
}
