import { Module } from '@nestjs/common';
import { MetricsController } from './metrics.controller.js';
import { StoredMetrics } from './stored-metrics.js';

@Module({ controllers: [MetricsController], providers: [StoredMetrics] })
export class MonitoringModule {}
