import { Controller, Put } from '@nestjs/common';
import type { z } from 'zod';
import { AccountLocks } from '../accounts/account-locks.js';
import { subjectFields } from '../accounts/subject-name.js';
import { Call, type RouteCall } from '../platform/http/call.js';
import { fields, money } from '../platform/http/fields.js';
import { Route } from '../platform/http/route.js';
import { creditsAnswer, type CreditsAnswer } from './credits.dto.js';
import { Credits } from './credits.js';

const capRequest = fields({
  ...subjectFields,
  amount: money
    .refine((micros) => micros >= 0n, 'must not be negative')
    .nullable()
    .describe('The most overage in a calendar month, or null for no cap.'),
}).meta({ examples: [{ userEmail: 'pat@example.com', amount: 50 }] });

@Controller('api/billing/credits')
export class SpendCapController {
  constructor(
    private readonly locks: AccountLocks,
    private readonly credits: Credits,
  ) {}

  @Put('spend-cap')
  @Route({
    access: 'customer',
    subject: { permission: 'billing:manage', rateLimit: 'credits' },
    summary: "Cap a month's overage",
    description: 'It covers every product, and overage that is paid from credits or by invoice.',
    body: capRequest,
    answer: creditsAnswer,
  })
  async set(@Call() { subject: { accountId }, input }: RouteCall<z.output<typeof capRequest>>): Promise<CreditsAnswer> {
    // Another cap is announced again when it is reached.
    await this.locks.hold(
      accountId,
      (tx) => tx.$executeRaw`
      UPDATE accounts SET spend_cap_micros = ${input.amount}::bigint, cap_alerted_month = NULL
      WHERE id = ${accountId}::uuid AND spend_cap_micros IS DISTINCT FROM ${input.amount}::bigint`,
    );
    return this.credits.summary(accountId);
  }
}
