import { Controller, Put } from '@nestjs/common';
import { invalid } from '../platform/errors.js';
import { Call, type RouteCall } from '../platform/http/call.js';
import { Route } from '../platform/http/route.js';
import { Members } from './members/members.js';
import { defaultAccountAnswer, defaultAccountRequest, type DefaultAccountAnswer } from './orgs.dto.js';

@Controller('api/billing/default-account')
export class DefaultAccountController {
  constructor(private readonly members: Members) {}

  @Put()
  @Route({
    access: 'customer',
    subject: {},
    summary: 'Choose the account that applies when a call names none',
    description: "It reverts to the user's own when the membership ends.",
    body: defaultAccountRequest,
    answer: defaultAccountAnswer,
  })
  choose(@Call() { subject, subjectName }: RouteCall): Promise<DefaultAccountAnswer> {
    if (subjectName.orgId === undefined) throw invalid('orgId', 'is required, here or in the header X-Org-Id');
    return this.members.makeDefault(subject);
  }
}
