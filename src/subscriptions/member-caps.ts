import { Injectable } from '@nestjs/common';
import { Catalogs } from '../catalog/catalogs.js';
import { Clock } from '../platform/clock.js';
import type { Transaction } from '../platform/database/database.js';
import { Refusal } from '../platform/errors.js';
import { Addresses } from '../platform/http/addresses.js';
import { planInForce } from './in-force/plan-in-force.js';
import { holderOf } from './in-force/stored-spans.js';
import type { Subscription } from './subscription.js';

/** How many members an organisation's plans allow. */
@Injectable()
export class MemberCaps {
  constructor(
    private readonly catalogs: Catalogs,
    private readonly addresses: Addresses,
    private readonly clock: Clock,
  ) {}

  /** The most generous of the plans in force, where any subscribed one sets the default plans aside. Null is no cap. */
  async of(tx: Transaction, orgId: string): Promise<number | null> {
    const rows = await tx.planSpan.findMany({ where: { accountId: orgId }, include: { subscription: true } });
    await this.catalogs.loadVersions(
      rows.flatMap((row) => [row.planVersionId, row.subscription.nextPlanVersionId ?? []].flat()),
    );
    const seats = new Map(rows.map(({ subscription }) => [subscription.id, this.seatsOf(subscription)]));
    const holder = holderOf(rows, this.catalogs);
    const nowMs = this.clock.nowMs();
    const inForce = [...this.catalogs.current.products.keys()].flatMap(
      (product) => planInForce(holder, product, nowMs, this.catalogs) ?? [],
    );
    const subscribed = inForce.filter(({ span }) => span !== null);
    const caps = (subscribed.length > 0 ? subscribed : inForce).map(({ plan: { members }, span }) =>
      members === 'per_seat' ? (seats.get(span?.subscriptionId ?? '') ?? 1) : (members ?? Infinity),
    );
    const cap = Math.max(...caps);
    return Number.isFinite(cap) ? cap : null;
  }

  /** Seats that are scheduled to go cannot be filled meanwhile. */
  private seatsOf({ seats, nextSeats, nextPlanVersionId }: Subscription): number {
    const staysPerSeat = nextPlanVersionId !== null && this.catalogs.version(nextPlanVersionId).members === 'per_seat';
    return staysPerSeat ? Math.min(seats, nextSeats ?? seats) : seats;
  }

  /** Refuses unless one more member fits. The transaction must hold the organisation's lock. */
  async requireRoom(tx: Transaction, orgId: string): Promise<void> {
    const limit = await this.of(tx, orgId);
    const usage = await tx.membership.count({ where: { orgId } });
    if (limit === null || usage < limit) return;
    const message = `The plan's limit of members is ${limit}, and the organisation has ${usage}.`;
    const upgradeUrl = `${this.addresses.publicUrl}/billing?org=${orgId}#plans`;
    throw new Refusal('limit_exceeded', message, { upgradeUrl, limit, usage });
  }
}
