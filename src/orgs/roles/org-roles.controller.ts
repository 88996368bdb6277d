import { Controller, Get, Param } from '@nestjs/common';
import { grants } from '../../auth/permissions.js';
import { Call, type RouteCall } from '../../platform/http/call.js';
import { pageOf, type Page, type PageRequest } from '../../platform/http/paging.js';
import { Route } from '../../platform/http/route.js';
import { OrgAccess } from '../org-access.js';
import { subjectPageQuery } from '../orgs.dto.js';
import { orgRoleAnswer, type OrgRoleAnswer } from './roles.dto.js';
import { Roles } from './roles.js';

@Controller('api/orgs/:id/roles')
export class OrgRolesController {
  constructor(
    private readonly access: OrgAccess,
    private readonly roles: Roles,
  ) {}

  @Get()
  @Route({
    access: 'customer',
    subject: {},
    summary: 'List the roles that members can have',
    query: subjectPageQuery,
    answer: pageOf(orgRoleAnswer),
  })
  async list(
    @Param('id') id: string,
    @Call() { subject, input }: RouteCall<PageRequest>,
  ): Promise<Page<OrgRoleAnswer>> {
    const held = (await this.access.read(subject, id)).permissions;
    const { data, nextCursor } = await this.roles.list(input);
    return {
      data: data.map(({ key, name, description, isDefault, permissions }) => ({
        key,
        name,
        description,
        isDefault,
        isGrantable: permissions.every((permission) => grants(held, permission)),
      })),
      nextCursor,
    };
  }
}
