import { Controller, Get, Param, Patch } from '@nestjs/common';
import { Call, idOf, type RouteCall } from '../../platform/http/call.js';
import { pageOf, type Page } from '../../platform/http/paging.js';
import { Route } from '../../platform/http/route.js';
import * as dto from './directory.dto.js';
import { Directory } from './directory.js';

@Controller('api/admin/customers')
export class CustomersController {
  constructor(private readonly directory: Directory) {}

  @Get()
  @Route({
    access: 'admin',
    summary: 'Search the users, newest first',
    query: dto.userQuery,
    answer: pageOf(dto.userAnswer),
  })
  list(@Call() { input }: RouteCall<dto.UserQuery>): Promise<Page<dto.UserAnswer>> {
    return this.directory.list(input);
  }

  @Get(':id')
  @Route({ access: 'admin', summary: 'Read a user', answer: dto.userAnswer })
  find(@Param('id', idOf('customer')) id: string): Promise<dto.UserAnswer> {
    return this.directory.find(id);
  }

  @Patch(':id')
  @Route({
    access: 'admin',
    summary: 'Promote or demote a user, or correct their email',
    description: 'The last admin cannot be demoted.',
    body: dto.userChange,
    answer: dto.userAnswer,
    errors: ['identity_conflict'],
  })
  change(
    @Param('id', idOf('customer')) id: string,
    @Call() { input }: RouteCall<dto.UserChangeRequest>,
  ): Promise<dto.UserAnswer> {
    return this.directory.change(id, input);
  }
}
