import { Controller, Delete, Get, Param, Patch, Post } from '@nestjs/common';
import { Call, type RouteCall } from '../../platform/http/call.js';
import { fields } from '../../platform/http/fields.js';
import { pageFields, pageOf, type Page, type PageRequest } from '../../platform/http/paging.js';
import { Route } from '../../platform/http/route.js';
import { OPERATOR } from '../org-access.js';
import { MemberId } from './members.controller.js';
import { memberAnswer, operatorMemberChange, operatorNewcomerRequest } from './members.dto.js';
import type { MemberAnswer, MemberChange, Newcomer } from './members.dto.js';
import { Members } from './members.js';

@Controller('api/admin/orgs/:id/members')
export class AdminMembersController {
  constructor(private readonly members: Members) {}

  @Get()
  @Route({
    access: 'admin',
    summary: "List any organisation's members",
    query: fields(pageFields),
    answer: pageOf(memberAnswer),
  })
  list(@Param('id') id: string, @Call() { input }: RouteCall<PageRequest>): Promise<Page<MemberAnswer>> {
    return this.members.list(OPERATOR, id, input);
  }

  @Post()
  @Route({
    access: 'admin',
    summary: 'Add a member to any organisation',
    description: "The plan's limit of members applies.",
    body: operatorNewcomerRequest,
    answer: memberAnswer,
    status: 201,
    errors: ['conflict', 'identity_conflict', 'limit_exceeded'],
  })
  add(@Param('id') id: string, @Call() { input }: RouteCall<Newcomer>): Promise<MemberAnswer> {
    return this.members.add(OPERATOR, id, input);
  }

  @Patch(':memberId')
  @Route({ access: 'admin', summary: "Change any member's role", body: operatorMemberChange, answer: memberAnswer })
  assign(
    @Param('id') id: string,
    @MemberId() memberId: string,
    @Call() { input }: RouteCall<MemberChange>,
  ): Promise<MemberAnswer> {
    return this.members.assign(OPERATOR, id, memberId, input.role);
  }

  @Delete(':memberId')
  @Route({ access: 'admin', summary: 'Remove any member but the last owner', answer: memberAnswer })
  remove(@Param('id') id: string, @MemberId() memberId: string): Promise<MemberAnswer> {
    return this.members.remove(OPERATOR, id, memberId);
  }
}
