import { Controller, Get, Post } from '@nestjs/common';
import { subjectFields } from '../accounts/subject-name.js';
import { Call, type RouteCall } from '../platform/http/call.js';
import { fields } from '../platform/http/fields.js';
import { Route } from '../platform/http/route.js';
import * as dto from './entitlements.dto.js';
import { Entitlements } from './entitlements.js';

@Controller('api/billing')
export class EntitlementsController {
  constructor(private readonly entitlements: Entitlements) {}

  @Post('entitlement')
  @Route({
    access: 'customer',
    subject: { rateLimit: 'entitlement' },
    summary: 'Check what a user may do',
    description: 'It changes nothing. Without a plan the answer is still 200, with `hasAccess: false`.',
    body: dto.entitlementRequest,
    answer: dto.entitlementAnswer,
  })
  check(@Call() call: RouteCall<dto.EntitlementRequest>): Promise<dto.Entitlement> {
    return this.entitlements.check(call);
  }

  @Get('entitlements')
  @Route({
    access: 'customer',
    subject: { rateLimit: 'entitlement' },
    summary: 'Check every product at once',
    query: fields(subjectFields),
    answer: dto.entitlementsAnswer,
  })
  all(@Call() call: RouteCall): Promise<dto.EntitlementsAnswer> {
    return this.entitlements.all(call);
  }

  @Get('limits')
  @Route({
    access: 'customer',
    subject: { permission: 'billing:read' },
    summary: "Read a product's allowances in this period",
    query: dto.limitsRequest,
    answer: dto.limitsAnswer,
  })
  limits(@Call() call: RouteCall<dto.LimitsRequest>): Promise<dto.Limits> {
    return this.entitlements.limits(call);
  }
}
