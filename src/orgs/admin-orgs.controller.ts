import { Controller, Delete, Get, Param, Patch, Post } from '@nestjs/common';
import { Call, type RouteCall } from '../platform/http/call.js';
import { pageOf, type Page } from '../platform/http/paging.js';
import { Route } from '../platform/http/route.js';
import { OPERATOR, userOf } from './org-access.js';
import { OrgDirectory } from './org-directory.js';
import { operatorOrgChange, orgAnswer, orgDetail, orgRequest, orgSearch } from './orgs.dto.js';
import type { OrgAnswer, OrgChange, OrgDetail, OrgRequest, OrgSearch } from './orgs.dto.js';
import { Orgs } from './orgs.js';

@Controller('api/admin/orgs')
export class AdminOrgsController {
  constructor(
    private readonly directory: OrgDirectory,
    private readonly orgs: Orgs,
  ) {}

  @Get()
  @Route({ access: 'admin', summary: 'List and search organisations', query: orgSearch, answer: pageOf(orgAnswer) })
  search(@Call() { input }: RouteCall<OrgSearch>): Promise<Page<OrgAnswer>> {
    return this.directory.search(input);
  }

  @Post()
  @Route({
    access: 'admin',
    subject: {},
    summary: 'Create an organisation for a user',
    description: 'The user becomes its owner. It does not count against `orgsPerUser`.',
    body: orgRequest,
    answer: orgDetail,
    status: 201,
    errors: ['conflict'],
  })
  create(@Call() { subject, input }: RouteCall<OrgRequest>): Promise<OrgDetail> {
    return this.orgs.create(userOf(subject), null, input);
  }

  @Get(':id')
  @Route({ access: 'admin', summary: 'Read any organisation, by its id or slug', answer: orgDetail })
  find(@Param('id') id: string): Promise<OrgDetail> {
    return this.directory.find(OPERATOR, id);
  }

  @Patch(':id')
  @Route({
    access: 'admin',
    summary: "Change any organisation's name or slug",
    body: operatorOrgChange,
    answer: orgDetail,
    errors: ['conflict'],
  })
  change(@Param('id') id: string, @Call() { input }: RouteCall<OrgChange>): Promise<OrgDetail> {
    return this.orgs.change(OPERATOR, id, input);
  }

  @Delete(':id')
  @Route({ access: 'admin', summary: 'Delete any organisation', answer: orgDetail, errors: ['conflict'] })
  remove(@Param('id') id: string): Promise<OrgDetail> {
    return this.orgs.remove(OPERATOR, id);
  }
}
