import { Module } from '@nestjs/common';
import { Catalogs } from './catalogs.js';

@Module({ providers: [Catalogs], exports: [Catalogs] })
export class CatalogModule {}
