import { Controller, Post } from '@nestjs/common';
import { Call, type RouteCall } from '../platform/http/call.js';
import { Route } from '../platform/http/route.js';
import { UsageBatches } from './usage-batches.js';
import { USAGE_REFUSALS } from './usage-refusals.js';
import { UsageReports } from './usage-reports.js';
import { batchAnswer, batchRequest, usageAnswer, usageRequest } from './usage.dto.js';
import type { BatchAnswer, BatchRequest, UsageAnswer, UsageRequest } from './usage.dto.js';

@Controller('api/billing/usage')
export class UsageController {
  constructor(
    private readonly reports: UsageReports,
    private readonly batches: UsageBatches,
  ) {}

  @Post()
  @Route({
    access: 'backend',
    subject: { rateLimit: 'usage' },
    summary: 'Report usage',
    description:
      'It checks and consumes in one step. With a 200, the event, the counter and the charge are committed. ' +
      'A 402 records nothing, and leaves the idempotency key unused.',
    body: usageRequest,
    answer: usageAnswer,
    errors: USAGE_REFUSALS,
  })
  report(@Call() call: RouteCall<UsageRequest>): Promise<UsageAnswer> {
    return this.reports.report(call);
  }

  @Post('batch')
  @Route({
    access: 'backend',
    subject: 'named',
    summary: 'Report up to 1,000 usages',
    description: 'A refused or malformed report affects only its own result.',
    body: batchRequest,
    answer: batchAnswer,
    errors: ['rate_limited'],
  })
  batch(@Call() call: RouteCall<BatchRequest>): Promise<BatchAnswer> {
    return this.batches.meter(call);
  }
}
