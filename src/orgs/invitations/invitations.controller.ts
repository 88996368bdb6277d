import { Controller, Delete, Get, Param, Post } from '@nestjs/common';
import { Call, idOf, type RouteCall } from '../../platform/http/call.js';
import { pageOf, type Page, type PageRequest } from '../../platform/http/paging.js';
import { Route } from '../../platform/http/route.js';
import { newcomerRequest, type Newcomer } from '../members/members.dto.js';
import { userOf } from '../org-access.js';
import { orgDetail, subjectPageQuery, subjectQuery, type OrgDetail } from '../orgs.dto.js';
import * as dto from './invitations.dto.js';
import { Invitations } from './invitations.js';

@Controller('api/orgs')
export class InvitationsController {
  constructor(private readonly invitations: Invitations) {}

  @Post(':id/invitations')
  @Route({
    access: 'customer',
    subject: {},
    summary: 'Invite an address by mail',
    description:
      'It lasts 7 days, and replaces an earlier invitation to that address. ' +
      'The user needs `members:invite`, and every permission of the role.',
    body: newcomerRequest,
    answer: dto.invitationWithToken,
    status: 201,
    errors: ['conflict', 'limit_exceeded'],
  })
  invite(@Param('id') id: string, @Call() { subject, input }: RouteCall<Newcomer>): Promise<dto.InvitationWithToken> {
    return this.invitations.invite(subject, id, input);
  }

  @Get(':id/invitations')
  @Route({
    access: 'customer',
    subject: {},
    summary: 'List the open invitations',
    description: 'The user needs `members:invite`.',
    query: subjectPageQuery,
    answer: pageOf(dto.invitationAnswer),
  })
  list(
    @Param('id') id: string,
    @Call() { subject, input }: RouteCall<PageRequest>,
  ): Promise<Page<dto.InvitationAnswer>> {
    return this.invitations.list(subject, id, input);
  }

  @Delete(':id/invitations/:invitationId')
  @Route({
    access: 'customer',
    subject: {},
    summary: 'Revoke an invitation',
    description: 'The user needs `members:invite`, and every permission of its role.',
    query: subjectQuery,
    answer: dto.invitationAnswer,
  })
  revoke(
    @Param('id') id: string,
    @Param('invitationId', idOf('invitation')) invitationId: string,
    @Call() { subject }: RouteCall,
  ): Promise<dto.InvitationAnswer> {
    return this.invitations.revoke(subject, id, invitationId);
  }

  @Post('invitations/preview')
  @Route({
    access: 'public',
    summary: 'Read an invitation by its token',
    description: 'It changes nothing, and needs no sign-in, so that a page can say which address to sign in with.',
    body: dto.previewRequest,
    answer: dto.invitationPreview,
    errors: ['not_found'],
  })
  preview(@Call() { input }: RouteCall<{ token: string }>): Promise<dto.InvitationPreview> {
    return this.invitations.preview(input.token);
  }

  @Post('invitations/accept')
  @Route({
    access: 'customer',
    subject: {},
    summary: 'Accept an invitation',
    description: "The user's email must be the invited one.",
    body: dto.acceptRequest,
    answer: orgDetail,
    errors: ['conflict', 'limit_exceeded'],
  })
  accept(@Call() { subject, input }: RouteCall<dto.AcceptRequest>): Promise<OrgDetail> {
    return this.invitations.accept(userOf(subject), input.token);
  }
}
