import { PaymentsModel } from './payments-model.js';
import { GAUGES, max, micros, min, periodAt, PLANS, PRODUCTS, sum, units, UNLIMITED } from './terms.js';
import { WalletModel } from './wallet-model.js';

const refused = (status, error, fields = {}) => ({ status, body: { error, ...fields } });

/** What the billing rules say of one account. A method that stands for a request gives the answer to expect. */
export class AccountModel {
  wallet = new WalletModel();
  payments = new PaymentsModel(this.wallet);
  given = [];
  tallies = new Map();
  gauges = new Map();
  receipts = new Map();
  holds = [];
  cap = null;
  /** The overage of each calendar month, by its start. */
  spent = new Map();

  give(key, now, endsAt = Infinity) {
    const clashes = (held) => Boolean(PLANS[held.key].isLifetime) === Boolean(PLANS[key].isLifetime);
    if (this.plansAt(now).some(clashes)) return refused(409, 'already_subscribed');
    this.given.push({ key, startsAt: now, endsAt });
    return { status: 201, body: { plan: key, status: 'active' } };
  }

  grant({ amount, idempotencyKey, ...terms }) {
    const name = `grant ${idempotencyKey}`;
    if (this.receipts.has(name)) return this.repeat(name, amount, {});
    if (amount > 0) this.wallet.add('grant', micros(amount), terms);
    else this.wallet.take('correction', micros(-amount));
    const answer = { status: 201, body: { amount, balanceAfter: units(this.wallet.balance) } };
    if (idempotencyKey) this.receipts.set(name, { asked: amount, answer });
    return answer;
  }

  report(report, now) {
    const { product, usageType, quantity, idempotencyKey } = report;
    const name = `${product} ${usageType} ${idempotencyKey}`;
    if (this.receipts.has(name)) return this.repeat(name, quantity, { recorded: false });
    const { answer, apply } = this.decide(report, now);
    apply?.();
    if (apply && idempotencyKey) this.receipts.set(name, { asked: quantity, answer });
    return answer;
  }

  repeat(name, asked, changes) {
    const { answer, ...first } = this.receipts.get(name);
    if (first.asked !== asked) return refused(409, 'idempotency_conflict');
    return { status: answer.status, body: { ...answer.body, ...changes, duplicate: true } };
  }

  /** Changes nothing until `apply` is called, and gives no `apply` if the report is not recorded. */
  decide({ product, usageType: meter, quantity, timestamp, allowDebt, set }, now) {
    const at = timestamp ?? now;
    const gauge = this.gauge(product, meter);
    const inForce = this.inForce(product, gauge ? now : at);
    if (!inForce) return { answer: refused(402, 'subscription_required') };
    const tally = this.tally(inForce, meter);
    const before = gauge?.level ?? tally.total;
    if (set && at < gauge.changedAt) {
      return { answer: { status: 200, body: { recorded: false, newUsage: units(before), chargedCredits: 0 } } };
    }

    const after = set ? micros(quantity) : max(0n, before + micros(quantity));
    const rise = this.rise(inForce, meter, max(tally.total, after));
    const { balance } = this.wallet;
    const held = this.heldOn(tally);
    const limit = inForce.limits[meter];
    const isOverage = limit !== UNLIMITED && after > micros(limit);
    const refusal = !allowDebt && after > before && this.obstacle(inForce, meter, after + held, now);
    if (refusal) return { answer: refusal };

    const { included, remaining } = allowance(limit, after, held);
    const body = {
      success: true,
      recorded: true,
      newUsage: units(after),
      limit: included,
      remaining,
      isOverage,
      chargedCredits: units(rise.charged),
      creditsRemaining: units(balance - rise.charged),
    };
    const apply = () => {
      this.book(inForce, meter, rise);
      if (gauge) Object.assign(gauge, { level: after, changedAt: Math.max(gauge.changedAt, at) });
    };
    return { answer: { status: 200, body }, apply };
  }

  /** Why usage and holds together may not reach `wanted`, if anything is in the way. */
  obstacle(inForce, meter, wanted, now) {
    const tally = this.tally(inForce, meter);
    const limit = inForce.limits[meter];
    if (limit !== UNLIMITED && wanted > micros(limit) && !inForce.rates[meter]) return refused(402, 'limit_exceeded');
    const added = costOf(this.rise(inForce, meter, max(tally.total, wanted))) - costOf(this.reserved(tally));
    const room = this.roomUnderCap(inForce.at, now);
    if (room !== null && added > room) return refused(402, 'spend_cap_reached');
    if (inForce.isInvoiced || added <= this.available) return null;
    return refused(402, 'insufficient_credits', {
      currentBalance: units(this.wallet.balance),
      requiredAmount: units(added),
    });
  }

  // The hub keeps running totals of what is held. The model works it out from the open holds each time.
  get openHolds() {
    return this.holds.filter(({ status }) => status === 'open');
  }

  heldOn(tally) {
    return sum(this.openHolds.filter((hold) => hold.tally === tally).map(({ quantity }) => quantity));
  }

  reserved(tally) {
    const hold = this.openHolds.find((one) => one.tally === tally);
    return hold ? this.rise(hold.inForce, hold.meter, tally.total + this.heldOn(tally)) : { charged: 0n, accrued: 0n };
  }

  get reservations() {
    return [...new Set(this.openHolds.map(({ tally }) => tally))].map((tally) => this.reserved(tally));
  }

  get heldCredits() {
    return sum(this.reservations.map(({ charged }) => charged));
  }

  get available() {
    return max(0n, this.wallet.balance - this.heldCredits);
  }

  roomUnderCap(at, now) {
    if (this.cap === null) return null;
    const month = periodAt(at).start;
    const mayLandInMonth = ({ inForce, meter }) => {
      if (GAUGES.includes(meter)) return month === periodAt(now).start;
      if (inForce.startsAt === undefined) return month === periodAt(inForce.at).start;
      return (
        month === periodAt(now).start ||
        (month === periodAt(now - 86_400_000).start && inForce.period.start < periodAt(now).start)
      );
    };
    const tallies = new Set(this.openHolds.filter(mayLandInMonth).map(({ tally }) => tally));
    const held = sum([...tallies].map((tally) => costOf(this.reserved(tally))));
    return max(0n, this.cap - (this.spent.get(month) ?? 0n) - held);
  }

  hold({ product, usageType: meter, quantity, ttlSeconds }, now) {
    const inForce = this.inForce(product, now);
    if (!inForce) return refused(402, 'subscription_required');
    const tally = this.tally(inForce, meter);
    const refusal =
      quantity > 0 && this.obstacle(inForce, meter, tally.total + this.heldOn(tally) + micros(quantity), now);
    if (refusal) return refusal;
    this.holds.push({
      inForce,
      meter,
      tally,
      quantity: micros(quantity),
      expiresAt: now + ttlSeconds * 1000,
      status: 'open',
    });
    return { status: 200, body: { status: 'open' } };
  }

  settle(hold, quantity, now) {
    if (hold.status === 'released') return refused(409, 'conflict');
    hold.status = 'settled';
    const { product, at } = hold.inForce;
    const idempotencyKey = `hold ${this.holds.indexOf(hold)}`;
    return this.report(
      { product, usageType: hold.meter, quantity, timestamp: at, allowDebt: true, idempotencyKey },
      now,
    );
  }

  release(hold) {
    if (hold.status === 'settled') return refused(409, 'conflict');
    if (hold.status === 'open') hold.status = 'released';
    return { status: 200, body: { chargedCredits: 0 } };
  }

  /** What it costs to raise a period's count, or a month's peak, to `total`. */
  rise(inForce, meter, total) {
    const limit = inForce.limits[meter];
    const above = (amount) => (limit === UNLIMITED ? 0n : max(0n, amount - micros(limit)));
    const price = inForce.rates[meter] ?? (() => 0n);
    const [before, after] = [above(this.tally(inForce, meter).total), above(total)];
    const cost = price(after) - price(before);
    const [charged, accrued] = inForce.isInvoiced ? [0n, cost] : [cost, 0n];
    return { total, overage: after - before, charged, accrued };
  }

  book(inForce, meter, { total, ...amounts }) {
    const tally = this.tally(inForce, meter);
    tally.total = total;
    for (const [name, amount] of Object.entries(amounts)) tally[name] += amount;
    const month = periodAt(inForce.at).start;
    this.spent.set(month, (this.spent.get(month) ?? 0n) + amounts.charged + amounts.accrued);
    this.wallet.take('usage', amounts.charged, inForce.product);
    if (amounts.charged > 0n) this.payments.noteCharge();
  }

  /** Does what falls due after `from` and up to `to`, in order. */
  passTime(from, to) {
    for (let now = from; now < to;) {
      const monthEnd = periodAt(now).end;
      now = Math.min(to, monthEnd, this.payments.wantedAt, ...this.wallet.grants.map((grant) => grant.expiresAt));
      this.wallet.expire(now);
      for (const hold of this.openHolds) if (hold.expiresAt <= now) hold.status = 'expired';
      if (now === monthEnd) this.carryGauges(now);
      this.payments.reload(now);
    }
  }

  /** The rules leave the order open. The hub's is by name. */
  carryGauges(now) {
    for (const name of [...this.gauges.keys()].sort()) {
      const { product, meter, level } = this.gauges.get(name);
      const inForce = this.inForce(product, now);
      const rise = this.rise(inForce, meter, level);
      const room = this.roomUnderCap(now, now) ?? costOf(rise);
      Object.assign(rise, { charged: min(rise.charged, room), accrued: min(rise.accrued, room) });
      if (inForce.key === 'free') rise.charged = min(rise.charged, this.available);
      this.book(inForce, meter, rise);
    }
  }

  plansAt(at) {
    return this.given.filter(({ startsAt, endsAt }) => startsAt <= at && at < endsAt);
  }

  inForce(product, at) {
    const [best] = [...this.plansAt(at), { key: 'free' }]
      .filter(({ key }) => PLANS[key].limits[product])
      .sort((a, b) => PLANS[b.key].rank - PLANS[a.key].rank);
    if (!best) return null;
    const plan = PLANS[best.key];
    const period = periodAt(at, best.startsAt);
    return { ...plan, ...best, product, at, period, limits: plan.limits[product] };
  }

  tally({ product, at, startsAt, period }, meter) {
    const scope = GAUGES.includes(meter) ? periodAt(at).start : `${startsAt} ${period.start}`;
    const empty = { total: 0n, overage: 0n, charged: 0n, accrued: 0n };
    return entry(this.tallies, `${product} ${meter} ${scope}`, empty);
  }

  gauge(product, meter) {
    if (!GAUGES.includes(meter)) return undefined;
    return entry(this.gauges, `${product} ${meter}`, { product, meter, level: 0n, changedAt: 0 });
  }

  check(question, now) {
    const { error } = this.decide(question, now).answer.body;
    const hadPlan = this.given.some(({ key }) => PLANS[key].limits[question.product]);
    const reason = error === 'subscription_required' ? (hadPlan ? 'expired' : 'no_subscription') : (error ?? null);
    const plan = this.inForce(question.product, now)?.key ?? null;
    return { plan, hasAccess: plan !== null, allowed: reason === null, reason };
  }

  limits(product, now) {
    const inForce = this.inForce(product, now);
    const answer = { plan: inForce?.key ?? null, credits: { balance: units(this.wallet.balance) } };
    if (!inForce) return answer;
    const meters = Object.keys(inForce.limits);
    const tally = (meter) => this.tally(inForce, meter);
    const used = (meter) => this.gauge(product, meter)?.level ?? tally(meter).total;
    const byMeter = (read) => Object.fromEntries(meters.map((meter) => [meter, read(meter)]));
    const total = (name) => units(sum(meters.map((meter) => tally(meter)[name])));
    return {
      ...answer,
      billingPeriod: { start: expect.stringContaining(new Date(inForce.period.start).toISOString().slice(0, 16)) },
      limits: byMeter((meter) => allowance(inForce.limits[meter], used(meter), this.heldOn(tally(meter)))),
      overageThisPeriod: { ...byMeter((meter) => units(tally(meter).overage)), creditsUsed: total('charged') },
      accruedThisPeriod: total('accrued'),
    };
  }

  state(now) {
    const limits = PRODUCTS.map((product) => this.limits(product, now));
    return { limits, credits: this.wallet.credits(this.heldCredits), ledger: this.wallet.ledger };
  }
}

function costOf({ charged, accrued }) {
  return charged + accrued;
}

function allowance(limit, used, held) {
  if (limit === UNLIMITED) return { included: -1, used: units(used), remaining: Number.MAX_SAFE_INTEGER };
  return { included: limit, used: units(used), remaining: units(max(0n, micros(limit) - used - held)) };
}

function entry(map, name, initial) {
  if (!map.has(name)) map.set(name, initial);
  return map.get(name);
}
