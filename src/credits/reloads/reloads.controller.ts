import { Controller, Put } from '@nestjs/common';
import { subjectFields } from '../../accounts/subject-name.js';
import { Call, type RouteCall } from '../../platform/http/call.js';
import { fields, flag, money, optional } from '../../platform/http/fields.js';
import { Route } from '../../platform/http/route.js';
import { creditsAnswer, type CreditsAnswer } from '../credits.dto.js';
import { Credits } from '../credits.js';
import { ReloadSetup, type ReloadRequest } from './reload-setup.js';

const positive = money.refine((micros) => micros > 0n, 'must be above zero');

const reloadRequest = fields({
  ...subjectFields,
  enabled: flag,
  threshold: optional(money.refine((micros) => micros >= 0n, 'must not be negative')).describe(
    'A usage charge that leaves the balance below it sets off a reload.',
  ),
  amount: optional(positive).describe("One of the catalog's `credits.amounts`."),
  monthlyCap: positive
    .nullish()
    .describe('The most that is reloaded in a calendar month. Null is the default: ten times `amount`.'),
}).meta({ examples: [{ userEmail: 'pat@example.com', enabled: true, threshold: 10, amount: 25 }] });

@Controller('api/billing/credits')
export class ReloadsController {
  constructor(
    private readonly setup: ReloadSetup,
    private readonly credits: Credits,
  ) {}

  @Put('auto-reload')
  @Route({
    access: 'customer',
    subject: { permission: 'billing:manage', rateLimit: 'credits' },
    summary: 'Switch auto-reload on or off',
    description: 'A field that is left out keeps its value. Switching it on needs a saved card.',
    body: reloadRequest,
    answer: creditsAnswer,
    errors: ['payment_failed'],
  })
  async set(@Call() { subject, input }: RouteCall<ReloadRequest>): Promise<CreditsAnswer> {
    await this.setup.change(subject.accountId, input);
    return this.credits.summary(subject.accountId);
  }
}
