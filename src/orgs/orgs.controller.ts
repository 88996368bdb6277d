import { Controller, Delete, Get, Param, Patch, Post } from '@nestjs/common';
import { Call, type RouteCall } from '../platform/http/call.js';
import { pageOf, type Page, type PageRequest } from '../platform/http/paging.js';
import { Route } from '../platform/http/route.js';
import { userOf } from './org-access.js';
import { OrgDirectory } from './org-directory.js';
import * as dto from './orgs.dto.js';
import { Orgs } from './orgs.js';

@Controller('api/orgs')
export class OrgsController {
  constructor(
    private readonly orgs: Orgs,
    private readonly directory: OrgDirectory,
  ) {}

  @Post()
  @Route({
    access: 'customer',
    subject: {},
    summary: 'Create an organisation',
    description: "The user becomes its owner. One user may create at most the catalog's `orgsPerUser`.",
    body: dto.orgRequest,
    answer: dto.orgDetail,
    status: 201,
    errors: ['conflict', 'limit_exceeded'],
  })
  create(@Call() { subject, input }: RouteCall<dto.OrgRequest>): Promise<dto.OrgDetail> {
    return this.orgs.create(userOf(subject), subject.userId, input);
  }

  @Get()
  @Route({
    access: 'customer',
    subject: {},
    summary: "List the user's organisations",
    query: dto.subjectPageQuery,
    answer: pageOf(dto.orgAnswer),
  })
  list(@Call() { subject, input }: RouteCall<PageRequest>): Promise<Page<dto.OrgAnswer>> {
    return this.directory.listFor(subject, input);
  }

  @Get(':id')
  @Route({
    access: 'customer',
    subject: {},
    summary: 'Read an organisation, by its id or slug',
    query: dto.subjectQuery,
    answer: dto.orgDetail,
  })
  find(@Param('id') id: string, @Call() { subject }: RouteCall): Promise<dto.OrgDetail> {
    return this.directory.find(subject, id);
  }

  @Patch(':id')
  @Route({
    access: 'customer',
    subject: {},
    summary: "Change an organisation's name or slug",
    description: 'The user needs `org:update`.',
    body: dto.orgChange,
    answer: dto.orgDetail,
    errors: ['conflict'],
  })
  change(@Param('id') id: string, @Call() { subject, input }: RouteCall<dto.OrgChange>): Promise<dto.OrgDetail> {
    return this.orgs.change(subject, id, input);
  }

  @Delete(':id')
  @Route({
    access: 'customer',
    subject: {},
    summary: 'Delete an organisation',
    description: 'The user needs `org:delete`. A live subscription, a balance, a debt or an open checkout prevents it.',
    query: dto.subjectQuery,
    answer: dto.orgDetail,
    errors: ['conflict'],
  })
  remove(@Param('id') id: string, @Call() { subject }: RouteCall): Promise<dto.OrgDetail> {
    return this.orgs.remove(subject, id);
  }
}
