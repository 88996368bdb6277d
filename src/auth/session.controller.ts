import { Controller, Get } from '@nestjs/common';
import { z } from 'zod';
import { EVENT_TYPES } from '../events/event-types.js';
import { AN_ID } from '../events/payload.js';
import { Clock, isoTime } from '../platform/clock.js';
import { Config } from '../platform/config/config.js';
import { Call, type RouteCall } from '../platform/http/call.js';
import { Route } from '../platform/http/route.js';

const sessionAnswer = z
  .object({
    operator: z.object({ kind: z.enum(['key', 'user']), id: z.uuid(), name: z.string() }).describe('The caller.'),
    mode: z.enum(['sandbox', 'test', 'live']).describe("Where payments go: the sandbox, or one of Stripe's modes."),
    now: z.iso.datetime().describe('The billing clock, which only the sandbox can move.'),
    eventTypes: z.array(z.string()).describe('Those that this hub sends.'),
  })
  .meta({
    id: 'OperatorSession',
    examples: [
      {
        operator: { kind: 'key', id: AN_ID, name: 'Support' },
        mode: 'live',
        now: '2031-01-12T09:30:00Z',
        eventTypes: ['credits.low'],
      },
    ],
  });

@Controller('api/admin/session')
export class SessionController {
  constructor(
    private readonly config: Config,
    private readonly clock: Clock,
  ) {}

  @Get()
  @Route({ access: 'admin', summary: "Read who is calling, and the hub's mode and clock", answer: sessionAnswer })
  read(@Call() { caller: { kind, id, name } }: RouteCall): z.output<typeof sessionAnswer> {
    const operator = { kind: kind === 'key' ? kind : ('user' as const), id, name };
    return { operator, mode: this.config.mode, now: isoTime(this.clock.now()), eventTypes: EVENT_TYPES };
  }
}
