import { Controller, Get, Post } from '@nestjs/common';
import { Call, type RouteCall } from '../../platform/http/call.js';
import { Route } from '../../platform/http/route.js';
import { CatalogOverview } from './catalog-overview.js';
import { PlanMigration } from './plan-migration.js';
import * as dto from './versions.dto.js';

@Controller('api/admin/catalog')
export class VersionsController {
  constructor(
    private readonly overview: CatalogOverview,
    private readonly migration: PlanMigration,
  ) {}

  @Get()
  @Route({
    access: 'admin',
    summary: 'List the plans, their versions and their subscribers',
    answer: dto.catalogAnswer,
  })
  read(): Promise<dto.CatalogAnswer> {
    return this.overview.read();
  }

  @Post('migrate')
  @Route({
    access: 'admin',
    summary: "Move a plan's subscribers to its newest version",
    description: 'The terms apply at once, and the price from the next renewal. A repeat moves those who are left.',
    body: dto.migrationRequest,
    answer: dto.migrationAnswer,
  })
  migrate(@Call() { input }: RouteCall<dto.MigrationRequest>): Promise<dto.MigrationAnswer> {
    return this.migration.run(input);
  }
}
