import { Controller, Param, Post } from '@nestjs/common';
import { Call, idOf, type RouteCall } from '../../platform/http/call.js';
import { Route, type RouteSpec } from '../../platform/http/route.js';
import { USAGE_REFUSALS } from '../usage-refusals.js';
import { usageAnswer, type UsageAnswer } from '../usage.dto.js';
import * as dto from './holds.dto.js';
import { Holds } from './holds.js';

// Closing has no rate limit: each follows a placing that had one, and a refused settlement would be free usage.
const CLOSES = { access: 'backend', subject: 'named', answer: usageAnswer } satisfies Partial<RouteSpec>;

@Controller('api/billing/holds')
export class HoldsController {
  constructor(private readonly holds: Holds) {}

  @Post()
  @Route({
    access: 'backend',
    subject: { rateLimit: 'usage' },
    summary: 'Reserve usage',
    description: 'It takes allowance first and then credits, or gives the 402 that a report would get.',
    body: dto.holdRequest,
    answer: dto.holdAnswer,
    errors: USAGE_REFUSALS,
  })
  place(@Call() call: RouteCall<dto.HoldRequest>): Promise<dto.HoldAnswer> {
    return this.holds.place(call);
  }

  @Post(':id/settle')
  @Route({
    ...CLOSES,
    summary: 'Record what a hold was for',
    description:
      'It is recorded once, with `allowDebt`, in the period of the placing, and also after the hold has expired.',
    body: dto.settleRequest,
    errors: ['subscription_required', 'conflict', 'idempotency_conflict', 'identity_conflict'],
  })
  settle(@Param('id', idOf('hold')) id: string, @Call() call: RouteCall<dto.SettleRequest>): Promise<UsageAnswer> {
    return this.holds.settle(id, call);
  }

  @Post(':id/release')
  @Route({ ...CLOSES, summary: 'Give a hold up', body: dto.releaseRequest, errors: ['conflict', 'identity_conflict'] })
  release(@Param('id', idOf('hold')) id: string, @Call() call: RouteCall): Promise<UsageAnswer> {
    return this.holds.release(id, call);
  }
}
