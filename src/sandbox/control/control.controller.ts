import { Controller, Post } from '@nestjs/common';
import { z } from 'zod';
import { isoTime } from '../../platform/clock.js';
import { Call, type RouteCall } from '../../platform/http/call.js';
import { daysAsMs, fields, optional, time } from '../../platform/http/fields.js';
import { Route } from '../../platform/http/route.js';
import { SandboxStore } from '../sandbox-store.js';
import { ClockControl, LONGEST_MOVE_DAYS } from './clock-control.js';
import { changeFaults, faultsAnswer, faultsRequest, type Faults, type FaultsRequest } from './faults.js';

const days = daysAsMs(LONGEST_MOVE_DAYS);

const clockRequest = fields({ to: optional(time), advanceDays: optional(days).describe('It may have a fraction.') })
  .refine(({ to, advanceDays }) => (to === undefined) !== (advanceDays === undefined), {
    error: 'must have either to or advanceDays',
  })
  .meta({ examples: [{ advanceDays: 31 }] });

const clockAnswer = z
  .object({ now: z.iso.datetime() })
  .meta({ id: 'SandboxTime', examples: [{ now: '2031-02-01T09:30:00Z' }] });
type ClockAnswer = z.output<typeof clockAnswer>;

@Controller('sandbox')
export class ControlController {
  constructor(
    private readonly clock: ClockControl,
    private readonly store: SandboxStore,
  ) {}

  @Post('clock')
  @Route({
    access: 'admin',
    summary: 'Move the billing clock forward',
    description: 'Sandbox only. It answers after everything that fell due on the way has run, in order.',
    body: clockRequest,
    answer: clockAnswer,
  })
  async moveClock(@Call() { input }: RouteCall<z.output<typeof clockRequest>>): Promise<ClockAnswer> {
    const { to, advanceDays: distanceMs = 0 } = input;
    return { now: isoTime(await (to ? this.clock.moveTo(to) : this.clock.advance(distanceMs))) };
  }

  @Post('settle')
  @Route({
    access: 'admin',
    summary: 'Wait until no event or job is due or running',
    description: 'Sandbox only.',
    answer: clockAnswer,
  })
  async settle(): Promise<ClockAnswer> {
    return { now: isoTime(await this.clock.settle()) };
  }

  @Post('faults')
  @Route({
    access: 'admin',
    summary: "Make Stripe's webhooks or API misbehave",
    description: 'Sandbox only. A part that is left out stays as it was.',
    body: faultsRequest,
    answer: faultsAnswer,
  })
  setFaults(@Call() { input }: RouteCall<FaultsRequest>): Promise<Faults> {
    return this.store.open(({ tx }) => changeFaults(tx, input));
  }
}
