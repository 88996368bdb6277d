import { Controller, Get, Put } from '@nestjs/common';
import { operatorSubjectFields } from '../../accounts/subject-name.js';
import { Call, type RouteCall } from '../../platform/http/call.js';
import { fields } from '../../platform/http/fields.js';
import { Route } from '../../platform/http/route.js';
import { dealRequest, dealsAnswer, type DealRequest, type DealsAnswer } from './deals.dto.js';
import { Deals } from './deals.js';

@Controller('api/admin/overrides')
export class DealsController {
  constructor(private readonly deals: Deals) {}

  @Put()
  @Route({
    access: 'admin',
    subject: {},
    summary: "Set an account's custom deal in a product",
    description:
      'It lies over whichever plan the account has, and replaces the deal before it. One without terms removes it.',
    body: dealRequest,
    answer: dealsAnswer,
  })
  put(@Call() { subject, input }: RouteCall<DealRequest>): Promise<DealsAnswer> {
    return this.deals.put(subject.accountId, input);
  }

  @Get()
  @Route({
    access: 'admin',
    subject: {},
    summary: "List an account's custom deals",
    query: fields(operatorSubjectFields),
    answer: dealsAnswer,
  })
  list(@Call() { subject }: RouteCall): Promise<DealsAnswer> {
    return this.deals.list(subject.accountId);
  }
}
