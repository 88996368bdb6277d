import { Controller, Delete, Get, Param, Patch, Post } from '@nestjs/common';
import { Call, type RouteCall } from '../../platform/http/call.js';
import { fields } from '../../platform/http/fields.js';
import { pageFields, pageOf, type Page, type PageRequest } from '../../platform/http/paging.js';
import { Route } from '../../platform/http/route.js';
import {
  roleAnswer,
  roleChange,
  roleRequest,
  type RoleAnswer,
  type RoleChange,
  type RoleRequest,
} from './roles.dto.js';
import { Roles } from './roles.js';

@Controller('api/admin/roles')
export class RolesController {
  constructor(private readonly roles: Roles) {}

  @Get()
  @Route({ access: 'admin', summary: 'List the roles', query: fields(pageFields), answer: pageOf(roleAnswer) })
  list(@Call() { input }: RouteCall<PageRequest>): Promise<Page<RoleAnswer>> {
    return this.roles.list(input);
  }

  @Post()
  @Route({
    access: 'admin',
    summary: 'Add a role',
    body: roleRequest,
    answer: roleAnswer,
    status: 201,
    errors: ['conflict'],
  })
  create(@Call() { input }: RouteCall<RoleRequest>): Promise<RoleAnswer> {
    return this.roles.create(input);
  }

  @Get(':key')
  @Route({ access: 'admin', summary: 'Read a role', answer: roleAnswer })
  find(@Param('key') key: string): Promise<RoleAnswer> {
    return this.roles.find(key);
  }

  @Patch(':key')
  @Route({
    access: 'admin',
    summary: 'Change a role',
    description: 'It applies to the next request. A built-in role takes only `isDefault`.',
    body: roleChange,
    answer: roleAnswer,
    errors: ['conflict'],
  })
  change(@Param('key') key: string, @Call() { input }: RouteCall<RoleChange>): Promise<RoleAnswer> {
    return this.roles.change(key, input);
  }

  @Delete(':key')
  @Route({ access: 'admin', summary: 'Delete a role that is not in use', answer: roleAnswer, errors: ['conflict'] })
  remove(@Param('key') key: string): Promise<RoleAnswer> {
    return this.roles.remove(key);
  }
}
