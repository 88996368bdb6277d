import { Module } from '@nestjs/common';
import { EventsModule } from '../events/events.module.js';
import { Catalogs } from './catalogs.js';
import { PlansController } from './plans.controller.js';

@Module({ imports: [EventsModule], controllers: [PlansController], providers: [Catalogs], exports: [Catalogs] })
export class CatalogModule {}
