import { Controller, Get, Header } from '@nestjs/common';
import { collectDefaultMetrics, Registry } from 'prom-client';
import { Route } from '../platform/http/route.js';
import { processMetrics } from '../platform/metrics.js';
import { StoredMetrics } from './stored-metrics.js';

@Controller('metrics')
export class MetricsController {
  private readonly runtime = new Registry();

  constructor(private readonly stored: StoredMetrics) {
    collectDefaultMetrics({ register: this.runtime });
  }

  @Get()
  @Header('content-type', Registry.PROMETHEUS_CONTENT_TYPE)
  @Route({
    access: 'admin',
    summary: 'Read the metrics',
    description: "In Prometheus's text format. While the database is away, it gives those of the process alone.",
    outlastsDatabase: true,
  })
  async scrape(): Promise<string> {
    return Registry.merge([await this.stored.collect(), processMetrics, this.runtime]).metrics();
  }
}
