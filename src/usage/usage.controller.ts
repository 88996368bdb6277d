import { Controller, Get, Param, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Call, idOf, type RouteCall } from '../platform/http/call.js';
import { Route } from '../platform/http/route.js';
import { StoredBatches } from './batches/stored-batches.js';
import { UsageBatches } from './batches/usage-batches.js';
import { USAGE_REFUSALS } from './usage-refusals.js';
import { UsageReports } from './usage-reports.js';
import {
  batchAnswer,
  batchRequest,
  queuedBatchAnswer,
  storedBatchAnswer,
  usageAnswer,
  usageRequest,
} from './usage.dto.js';
import type { BatchAnswer, BatchRequest, StoredBatchAnswer, UsageAnswer, UsageRequest } from './usage.dto.js';

@Controller('api/billing/usage')
export class UsageController {
  constructor(
    private readonly reports: UsageReports,
    private readonly batches: UsageBatches,
    private readonly stored: StoredBatches,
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
    acceptedAnswer: queuedBatchAnswer,
    errors: ['rate_limited', 'idempotency_conflict'],
  })
  async batch(
    @Call() call: RouteCall<BatchRequest>,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<BatchAnswer | { batchId: string }> {
    if (!call.input.async) return this.batches.meter(call);
    const queued = await this.stored.store(call);
    reply.status(202);
    return queued;
  }

  @Get('batch/:id')
  @Route({
    access: 'backend',
    subject: 'named',
    summary: 'Read the results of a stored batch',
    description: 'A batch belongs to no one account, so a subject makes no difference.',
    answer: storedBatchAnswer,
  })
  storedBatch(@Param('id', idOf('batch')) id: string, @Call() { caller }: RouteCall): Promise<StoredBatchAnswer> {
    return this.stored.find(id, caller);
  }
}
