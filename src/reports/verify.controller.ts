import { Controller, Get } from '@nestjs/common';
import { Route } from '../platform/http/route.js';
import { verification, Verifier, type Verification } from './verifier.js';

@Controller('api/admin/verify')
export class VerifyController {
  constructor(private readonly verifier: Verifier) {}

  @Get()
  @Route({
    access: 'admin',
    summary: 'Recompute every counter and balance',
    description: 'It reads all reports and the whole ledger, so it takes longer as they grow.',
    answer: verification,
  })
  verify(): Promise<Verification> {
    return this.verifier.verify();
  }
}
