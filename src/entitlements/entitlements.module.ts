import { Module } from '@nestjs/common';
import { CatalogModule } from '../catalog/catalog.module.js';
import { UsageModule } from '../usage/usage.module.js';
import { EntitlementsController } from './entitlements.controller.js';
import { Entitlements } from './entitlements.js';

@Module({ imports: [CatalogModule, UsageModule], controllers: [EntitlementsController], providers: [Entitlements] })
export class EntitlementsModule {}
