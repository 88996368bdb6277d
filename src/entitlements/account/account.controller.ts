import { Controller, Get } from '@nestjs/common';
import { subjectFields } from '../../accounts/subject-name.js';
import { Call, type RouteCall } from '../../platform/http/call.js';
import { fields } from '../../platform/http/fields.js';
import { Route } from '../../platform/http/route.js';
import { accountAnswer, type AccountAnswer } from './account.dto.js';
import { AccountViews } from './account-views.js';

@Controller('api/billing/account')
export class AccountController {
  constructor(private readonly views: AccountViews) {}

  @Get()
  @Route({
    access: 'customer',
    subject: {},
    summary: 'Read whose account this is, and what the caller may do in it',
    query: fields(subjectFields),
    answer: accountAnswer,
  })
  read(@Call() call: RouteCall): Promise<AccountAnswer> {
    return this.views.of(call);
  }
}
