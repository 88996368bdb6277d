import { Controller, Delete, Get, Param, Patch, Post } from '@nestjs/common';
import { Call, idOf, type RouteCall } from '../../platform/http/call.js';
import { pageOf, type Page, type PageRequest } from '../../platform/http/paging.js';
import { Route } from '../../platform/http/route.js';
import { userOf } from '../org-access.js';
import { subjectPageQuery, subjectQuery } from '../orgs.dto.js';
import * as dto from './members.dto.js';
import { Members } from './members.js';

export const MemberId = (): ParameterDecorator => Param('memberId', idOf('member'));

@Controller('api/orgs/:id')
export class MembersController {
  constructor(private readonly members: Members) {}

  @Get('members')
  @Route({
    access: 'customer',
    subject: {},
    summary: 'List the members',
    query: subjectPageQuery,
    answer: pageOf(dto.memberAnswer),
  })
  list(@Param('id') id: string, @Call() { subject, input }: RouteCall<PageRequest>): Promise<Page<dto.MemberAnswer>> {
    return this.members.list(subject, id, input);
  }

  @Post('members')
  @Route({
    access: 'backend',
    subject: {},
    summary: 'Add a member without an invitation',
    description: 'The user needs `members:manage`, and every permission of the role.',
    body: dto.newcomerRequest,
    answer: dto.memberAnswer,
    status: 201,
    errors: ['conflict', 'limit_exceeded'],
  })
  add(@Param('id') id: string, @Call() { subject, input }: RouteCall<dto.Newcomer>): Promise<dto.MemberAnswer> {
    return this.members.add(subject, id, input);
  }

  @Patch('members/:memberId')
  @Route({
    access: 'customer',
    subject: {},
    summary: "Change a member's role",
    description: 'The user needs `members:manage`, and every permission of the old and the new role.',
    body: dto.memberChange,
    answer: dto.memberAnswer,
  })
  assign(
    @Param('id') id: string,
    @MemberId() memberId: string,
    @Call() { subject, input }: RouteCall<dto.MemberChange>,
  ): Promise<dto.MemberAnswer> {
    return this.members.assign(subject, id, memberId, input.role);
  }

  @Delete('members/:memberId')
  @Route({
    access: 'customer',
    subject: {},
    summary: 'Remove a member',
    description: "The user needs `members:manage`, and every permission of the member's role.",
    query: subjectQuery,
    answer: dto.memberAnswer,
  })
  remove(
    @Param('id') id: string,
    @MemberId() memberId: string,
    @Call() { subject }: RouteCall,
  ): Promise<dto.MemberAnswer> {
    return this.members.remove(subject, id, memberId);
  }

  @Post('leave')
  @Route({
    access: 'customer',
    subject: {},
    summary: 'Leave an organisation',
    description: 'The last owner cannot.',
    body: subjectQuery.meta({ examples: [{ userEmail: 'sam@example.com' }] }),
    answer: dto.memberAnswer,
  })
  leave(@Param('id') id: string, @Call() { subject }: RouteCall): Promise<dto.MemberAnswer> {
    return this.members.remove(subject, id, userOf(subject));
  }
}
