import { Controller, Get } from '@nestjs/common';
import { Call, type RouteCall } from '../../platform/http/call.js';
import { fields, optional, queryFlag } from '../../platform/http/fields.js';
import { Route } from '../../platform/http/route.js';
import { verification, Verifier, type Verification } from './verifier.js';

@Controller('api/admin/verify')
export class VerifyController {
  constructor(private readonly verifier: Verifier) {}

  @Get()
  @Route({
    access: 'admin',
    summary: 'Recompute every counter and balance',
    description: 'It reads all reports and the whole ledger, so it takes longer as they grow.',
    query: fields({
      stripe: optional(queryFlag).describe("Also compare deposits and reloads with Stripe's payments."),
    }),
    answer: verification,
  })
  verify(@Call() { input }: RouteCall<{ stripe?: boolean }>): Promise<Verification> {
    return this.verifier.verify(input);
  }
}
