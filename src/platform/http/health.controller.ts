import { setTimeout as pause } from 'node:timers/promises';
import { Controller, Get } from '@nestjs/common';
import { z } from 'zod';
import { PATIENCE_MS } from '../batcher.js';
import { Database } from '../database/database.js';
import { Unavailable } from '../errors.js';
import { Route } from './route.js';

const health = z.object({ status: z.literal('ok') }).meta({ id: 'Health', examples: [{ status: 'ok' }] });
type Health = z.infer<typeof health>;

@Controller('health')
export class HealthController {
  constructor(private readonly database: Database) {}

  @Get('live')
  @Route({ access: 'public', summary: 'Check that the process answers', answer: health, rawInput: true })
  live(): Health {
    return { status: 'ok' };
  }

  @Get('ready')
  @Route({
    access: 'public',
    summary: 'Check that the hub can serve',
    description: 'It asks PostgreSQL alone, because checks and reports need nothing else.',
    answer: health,
    rawInput: true,
    errors: ['service_unavailable'],
  })
  async ready(): Promise<Health> {
    const answered = await Promise.race([
      this.database.pool.query('SELECT'),
      pause(PATIENCE_MS, false, { ref: false }),
    ]);
    if (!answered) throw new Unavailable('The database does not answer.');
    return { status: 'ok' };
  }
}
