import { ok } from '../support/api-client.js';
import { useHub } from '../support/hub.js';
import { amountsOf, DAY, endOf, halfway, itemOf, refusal, swapTo, useShop } from './shop.js';

const hub = useHub();
const shop = useShop(hub);
const FAILS = 'pm_card_chargeCustomerFail';
const NOW = { proration_behavior: 'always_invoice' };

describe('as Stripe was recorded to answer', () => {
  test('ten seats, a coupon and a trial', async () => {
    const seats = await shop.subscribe({ items: [{ price: await shop.price(2500), quantity: 10 }] });
    const paid = { status: 'paid', billing_reason: 'subscription_create', attempted: true, auto_advance: false };
    expect(seats).toMatchObject({ status: 'active', latest_invoice: { ...paid, total: 25000, attempt_count: 1 } });
    expect(await shop.make(`/subscription_items/${itemOf(seats).id}`, { quantity: 5 })).toMatchObject({ quantity: 5 });

    await shop.make('/coupons', { id: '10OFF', percent_off: 10 });
    const reduced = await shop.subscribe({ discounts: [{ coupon: '10OFF' }] });
    expect(reduced.latest_invoice).toMatchObject({ subtotal: 2500, total: 2250, lines: { data: [{ amount: 2500 }] } });

    const trial = await shop.subscribe({ trial_period_days: 15 });
    const end = trial.created + 15 * DAY;
    expect(trial).toMatchObject({ status: 'trialing', trial_end: end, billing_cycle_anchor: end });
    expect(trial.latest_invoice).toMatchObject({ ...paid, total: 0, attempt_count: 0 });
  });

  test.each(['now', 'unchanged'])('a swap from $25 a month to $250 a year, with the anchor %s', async (type) => {
    const before = await shop.subscribe();
    const swap = { ...swapTo(before, await shop.price(25000, 'year')), ...NOW, billing_cycle_anchor: { type } };
    const after = await shop.change(before, { ...swap, trial_end: 'now', cancel_at_period_end: false });
    expect(after.latest_invoice).toMatchObject({ status: 'paid', billing_reason: 'subscription_update', total: 22500 });
    expect(amountsOf(after.latest_invoice)).toEqual([-2500, 25000]);
    expect(after.billing_cycle_anchor).toBe(type === 'now' ? after.latest_invoice.created : before.created);
    const empty = await shop.make('/invoices', { customer: before.customer, subscription: before.id });
    expect(await shop.make(`/invoices/${empty.id}/pay`)).toMatchObject({ status: 'paid', total: 0, attempt_count: 0 });
  });

  test('a cancellation at the end, and paused collection, are set and cleared', async () => {
    const subscription = await shop.subscribe();
    expect(await shop.change(subscription, { cancel_at_period_end: true })).toMatchObject({
      status: 'active',
      cancel_at: endOf(subscription),
      cancellation_details: { reason: 'cancellation_requested' },
    });
    const restored = await shop.change(subscription, { cancel_at_period_end: false, trial_end: 'now' });
    expect(restored).toMatchObject({ cancel_at: null, canceled_at: null });
    const paused = await shop.change(subscription, { pause_collection: { behavior: 'void' } });
    expect(paused).toMatchObject({ status: 'active', pause_collection: { behavior: 'void' } });
    await shop.moveTo(endOf(subscription));
    const resumed = await shop.change(subscription, { pause_collection: '' });
    expect(resumed).toMatchObject({ status: 'active', pause_collection: null, latest_invoice: { status: 'void' } });
  });

  test('no card, a declined card, an unknown price and a card that needs authentication', async () => {
    const customer = await shop.customer(null);
    const start = (price) => shop.post('/subscriptions', { customer, items: [{ price }] });
    expect(await start(await shop.price(2500))).toMatchObject(refusal(400, { code: 'resource_missing' }));
    expect(await start('invalid')).toMatchObject(
      refusal(400, { param: 'items[0][price]', message: "No such price: 'invalid'" }),
    );
    expect(await shop.post('/payment_methods/pm_card_chargeDeclined/attach', { customer })).toMatchObject(
      refusal(402, { type: 'card_error', code: 'card_declined', decline_code: 'generic_decline' }),
    );
    const waiting = await shop.subscribe({ card: 'pm_card_authenticationRequired' });
    expect(waiting).toMatchObject({
      status: 'incomplete',
      latest_invoice: {
        status: 'open',
        attempt_count: 0,
        attempted: true,
        auto_advance: true,
        next_payment_attempt: null,
      },
    });
    await hub.advance({ hours: 23 });
    expect(await shop.reload(waiting)).toMatchObject({
      status: 'incomplete_expired',
      latest_invoice: { status: 'void' },
    });
  });
});

describe('changes', () => {
  test('a preview is what is charged, and a credit is a share of what was billed', async () => {
    const { id: coupon } = await shop.make('/coupons', { percent_off: 20 });
    const before = await shop.subscribe({ discounts: [{ coupon }] });
    const change = { ...swapTo(before, await shop.price(5000), 2), ...NOW, proration_date: halfway(before) };
    const preview = await shop.make('/invoices/create_preview', {
      subscription: before.id,
      subscription_details: change,
    });
    expect(amountsOf(preview)).toEqual([-1000, 5000]);
    expect(await shop.totals(before)).toEqual([2000]);
    expect((await shop.change(before, change)).latest_invoice).toMatchObject({
      amount_paid: preview.amount_due,
      total: 4000,
    });
  });

  test('a reset of the anchor takes no proration_date, and its surplus credit pays the next invoice', async () => {
    const before = await shop.subscribe({ items: [{ price: await shop.price(25000, 'year') }] });
    const reset = { ...swapTo(before, await shop.price(2500)), billing_cycle_anchor: { type: 'now' } };
    await expect(shop.change(before, { ...reset, proration_date: halfway(before) })).rejects.toThrow('proration_date');
    await shop.moveTo(halfway(before));
    const after = await shop.change(before, reset);
    expect(after.latest_invoice).toMatchObject({
      total: -10000,
      amount_due: 0,
      ending_balance: -10000,
      status: 'paid',
    });
    await shop.moveTo(endOf(after));
    expect((await shop.reload(after)).latest_invoice).toMatchObject({
      total: 2500,
      amount_due: 0,
      ending_balance: -7500,
    });
  });

  test('by default, prorations wait for the renewal', async () => {
    const before = await shop.subscribe();
    await shop.change(before, { ...swapTo(before, undefined, 3), proration_date: halfway(before) });
    expect(amountsOf(await shop.make('/invoices/create_preview', { subscription: before.id }))).toEqual([
      -1250, 3750, 7500,
    ]);
    await shop.moveTo(endOf(before));
    expect(await shop.totals(before)).toEqual([2500, 10000]);
  });

  test('a declined upgrade is refused, or waits until its invoice is voided, expires or is paid', async () => {
    const before = await shop.subscribe();
    await shop.useCard(before, FAILS);
    const upgrade = { ...swapTo(before, undefined, 4), ...NOW };
    const refused = await shop.post(`/subscriptions/${before.id}`, {
      ...upgrade,
      payment_behavior: 'error_if_incomplete',
    });
    expect(refused).toMatchObject(refusal(402, { code: 'card_declined' }));
    const outcomes = [
      [(invoice) => shop.make(`/invoices/${invoice.id}/void`), 1, 'void'],
      [() => hub.advance({ hours: 23 }), 1, 'void'],
      [(invoice) => ok(hub.pay(invoice.hosted_invoice_url)), 4, 'paid'],
    ];
    for (const [act, quantity, status] of outcomes) {
      const waiting = await shop.change(before, { ...upgrade, payment_behavior: 'pending_if_incomplete' });
      expect(waiting).toMatchObject({ status: 'active', pending_update: { subscription_items: [{ quantity: 4 }] } });
      expect(itemOf(waiting).quantity).toBe(1);
      await act(waiting.latest_invoice);
      const after = await shop.reload(before);
      expect(after).toMatchObject({ status: 'active', pending_update: null, latest_invoice: { status } });
      expect(itemOf(after).quantity).toBe(quantity);
    }
    expect((await shop.change(before, { ...swapTo(before, undefined, 9), ...NOW })).status).toBe('past_due');
  });

  test('a pause stops invoices, and resuming charges only for a new period', async () => {
    const subscription = await shop.subscribe();
    const pause = () => shop.change(subscription, { bill_for: { unused_time_from: { type: 'none' } } }, '/pause');
    const behavior = { proration_behavior: 'none', payment_behavior: 'resume_on_payment_success' };
    const resume = (type) => shop.change(subscription, { ...behavior, billing_cycle_anchor: { type } }, '/resume');
    expect((await pause()).status).toBe('paused');
    expect(await resume('unchanged')).toMatchObject({ status: 'active', billing_cycle_anchor: subscription.created });
    await pause();
    await hub.advance({ days: 40 });
    expect(await shop.totals(subscription)).toEqual([2500]);
    await shop.useCard(subscription, FAILS);
    expect(await resume('now')).toMatchObject({ status: 'paused', latest_invoice: { status: 'open' } });
    await shop.useCard(subscription, 'pm_card_visa');
    expect(await resume('now')).toMatchObject({ status: 'active', latest_invoice: { amount_paid: 2500 } });
    expect(await shop.list('/invoices', { subscription: subscription.id, status: 'open' })).toEqual([]);
  });

  test('a schedule changes the plan at the renewal, and holds off pausing and cancelling', async () => {
    const before = await shop.subscribe({ items: [{ price: await shop.price(25000, 'year') }] });
    const cheaper = await shop.price(1000);
    const { id, phases } = await shop.make('/subscription_schedules', { from_subscription: before.id });
    const current = {
      items: [{ price: itemOf(before).price.id }],
      start_date: phases[0].start_date,
      end_date: phases[0].end_date,
    };
    const next = {
      items: [{ price: cheaper, quantity: 2 }],
      duration: { interval: 'month' },
      proration_behavior: 'none',
    };
    await shop.make(`/subscription_schedules/${id}`, { phases: [current, next], end_behavior: 'release' });
    expect(await shop.post(`/subscriptions/${before.id}/pause`)).toMatchObject(refusal(400));
    expect(await shop.post(`/subscriptions/${before.id}`, { cancel_at_period_end: true })).toMatchObject(refusal(400));
    expect((await shop.make('/invoices/create_preview', { subscription: before.id })).total).toBe(2000);
    await shop.moveTo(endOf(before) + 35 * DAY);
    expect(await shop.totals(before)).toEqual([25000, 2000, 2000]);
    expect(await shop.reload(before)).toMatchObject({ schedule: null, billing_cycle_anchor: endOf(before) });

    for (const [act, status] of [
      ['release', 'active'],
      ['cancel', 'canceled'],
    ]) {
      const schedule = await shop.make('/subscription_schedules', { from_subscription: before.id });
      await shop.make(`/subscription_schedules/${schedule.id}/${act}`);
      expect((await shop.reload(before)).status).toBe(status);
    }
  });

  test('what Stripe refuses changes nothing', async () => {
    const before = await shop.subscribe();
    const refused = [
      { items: [{ price: itemOf(before).price.id }] },
      { items: [{ price: await shop.price(100, 'year') }] },
      swapTo(before, await shop.price(100, null)),
      swapTo(before, await shop.price(100, 'month', { currency: 'eur' })),
      swapTo(before, await shop.price(100, 'month', { active: false })),
      { proration_date: endOf(before) + 1 },
      { cancel_at: before.created - 1 },
      { cancel_at: '', payment_behavior: 'pending_if_incomplete' },
    ];
    for (const params of refused)
      expect(await shop.post(`/subscriptions/${before.id}`, params)).toMatchObject(refusal(400));
    expect(await shop.post(`/subscriptions/${before.id}/resume`)).toMatchObject(refusal(400));
    expect(await shop.reload(before)).toEqual(before);
  });
});

describe('as the clock moves', () => {
  test('discounts last as long as their coupons say, and cancel_at ends the renewals', async () => {
    const terms = [{ duration: 'once' }, { duration: 'repeating', duration_in_months: 2 }, { duration: 'forever' }];
    const started = [];
    for (const term of terms) {
      const { id: coupon } = await shop.make('/coupons', { amount_off: 500, currency: 'usd', ...term });
      started.push(await shop.subscribe({ discounts: [{ coupon }] }));
    }
    const endsAt = started[0].created + 70 * DAY;
    expect(await shop.change(started[0], { cancel_at: endsAt })).toMatchObject({ cancel_at_period_end: false });
    await hub.advance({ days: 95 });
    expect(await Promise.all(started.map((one) => shop.totals(one)))).toEqual([
      [2000, 2500, 2500],
      [2000, 2000, 2500, 2500],
      [2000, 2000, 2000, 2000],
    ]);
    expect(await shop.reload(started[0])).toMatchObject({ status: 'canceled', ended_at: endsAt });
    expect(await shop.list('/subscriptions', { customer: started[0].customer })).toEqual([]);
    expect(await shop.list('/subscriptions', { customer: started[0].customer, status: 'all' })).toHaveLength(1);
  });

  test('a trial warns three days ahead, and ends as its settings say', async () => {
    const trial = (card, missing_payment_method) =>
      shop.subscribe({ card, trial_period_days: 7, trial_settings: { end_behavior: { missing_payment_method } } });
    const trials = [await trial('pm_card_visa', 'cancel')];
    for (const behavior of ['cancel', 'pause', 'create_invoice']) trials.push(await trial(null, behavior));
    await hub.advance({ days: 7 });
    const statuses = await Promise.all(trials.map(async (one) => (await shop.reload(one)).status));
    expect(statuses).toEqual(['active', 'canceled', 'paused', 'past_due']);
    const warnings = await shop.eventsAbout(trials[0], 'customer.subscription.trial_will_end');
    expect(warnings.map(({ created }) => Math.round((trials[0].trial_end - created) / DAY))).toEqual([3]);
  });

  test('a failed renewal is retried four times, and paying it ends "unpaid"', async () => {
    const subscription = await shop.subscribe();
    await shop.useCard(subscription, FAILS);
    await shop.moveTo(endOf(subscription) + 13 * DAY);
    expect((await shop.reload(subscription)).status).toBe('past_due');
    await hub.advance({ days: 2 });
    const { status, latest_invoice: invoice } = await shop.reload(subscription);
    expect([status, invoice.attempt_count, invoice.next_payment_attempt]).toEqual(['unpaid', 5, null]);
    const failures = await shop.eventsAbout(invoice, 'invoice.payment_failed');
    expect(failures.map(({ created }) => Math.round((created - invoice.created) / DAY))).toEqual([14, 7, 5, 3, 0]);
    await shop.make(`/invoices/${invoice.id}/pay`, { payment_method: 'pm_card_visa' });
    expect((await shop.reload(subscription)).status).toBe('active');
  });

  test('cancelling stops the retries', async () => {
    const subscription = await shop.subscribe();
    await shop.useCard(subscription, FAILS);
    await shop.moveTo(endOf(subscription));
    await ok(shop.delete(`/subscriptions/${subscription.id}`));
    await shop.useCard(subscription, 'pm_card_visa');
    await hub.advance({ days: 4 });
    expect((await shop.reload(subscription)).latest_invoice).toMatchObject({ status: 'open', attempt_count: 1 });
    expect(await shop.delete(`/subscriptions/${subscription.id}`)).toMatchObject(refusal(404));
  });
});
