import { Module } from '@nestjs/common';
import { Catalogs } from './catalogs.js';
import { PlansController } from './plans.controller.js';

@Module({ controllers: [PlansController], providers: [Catalogs], exports: [Catalogs] })
export class CatalogModule {}
