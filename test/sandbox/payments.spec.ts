import { ok } from '../support/api-client.js';
import { useHub } from '../support/hub.js';
import { amountsOf, endOf, itemOf, refusal, useShop } from './shop.js';

const hub = useHub();
const shop = useShop(hub);
const PAYS = '4242424242424242';
const ONLY_SAVED = '4000000000000341';

async function checkout(more = {}) {
  const line_items = more.line_items ?? [{ price: await shop.price(2500), quantity: 2 }];
  const params = { mode: 'subscription', customer: await shop.customer(null), success_url: 'http://localhost:3000/' };
  return shop.make('/checkout/sessions', { ...params, line_items, ...more });
}
const reload = ({ id }) =>
  shop.read(`/checkout/sessions/${id}`, { expand: ['subscription.default_payment_method', 'invoice'] });
const post = (url, body) => hub.anonymous.post(new URL(url).pathname, body);
const postForm = (url, form) =>
  hub.anonymous.with({ 'content-type': 'application/x-www-form-urlencoded' }).post(new URL(url).pathname, form);
const pageAt = (url) => ok(hub.anonymous.get(new URL(url).pathname));

async function promotionCode(code, coupon, more = {}) {
  const promotion = { type: 'coupon', coupon: (await shop.make('/coupons', coupon)).id };
  return (await shop.make('/promotion_codes', { promotion, code, ...more })).id;
}

test('a product id and a lookup key each have one holder', async () => {
  await shop.make('/products', { id: 'plan-pro', name: 'Pro' });
  expect(await shop.post('/products', { id: 'plan-pro', name: 'Pro' })).toMatchObject(
    refusal(400, { code: 'resource_already_exists' }),
  );
  const price = {
    product: 'plan-pro',
    currency: 'usd',
    unit_amount: 900,
    recurring: { interval: 'month' },
    lookup_key: 'pro',
  };
  const subscription = await shop.subscribe({ items: [{ price: (await shop.make('/prices', price)).id }] });
  expect(await shop.post('/prices', price)).toMatchObject(refusal(400, { param: 'lookup_key' }));
  const { id } = await shop.make('/prices', { ...price, transfer_lookup_key: true });
  expect(await shop.list('/prices', { lookup_keys: ['pro', 'other'], active: true })).toMatchObject([{ id }]);
  expect(itemOf(await shop.reload(subscription)).price.lookup_key).toBeNull();
});

describe('Checkout', () => {
  test('makes one subscription after a decline, and keeps the card on it', async () => {
    const session = await checkout({ subscription_data: { metadata: { plan: 'pro' } } });
    expect((await hub.pay(session.url, ONLY_SAVED)).status).toBe(402);
    expect((await post(session.url, {})).status).toBe(400);
    await Promise.all([ok(hub.pay(session.url)), ok(hub.pay(session.url))]);
    expect(await shop.list('/subscriptions', { customer: session.customer, status: 'all' })).toHaveLength(1);
    expect(await reload(session)).toMatchObject({
      payment_status: 'paid',
      invoice: { amount_paid: 5000 },
      subscription: {
        status: 'active',
        metadata: { plan: 'pro' },
        default_payment_method: { card: { last4: '4242' } },
      },
    });
    expect((await shop.read(`/customers/${session.customer}`)).invoice_settings.default_payment_method).toBeNull();
  });

  test('starts a trial with a card that can only be saved, or without one', async () => {
    const trial = { subscription_data: { trial_period_days: 14 } };
    const [carded, cardless] = [
      await checkout(trial),
      await checkout({ ...trial, payment_method_collection: 'if_required' }),
    ];
    expect((await hub.pay(carded.url, '4000000000000002')).status).toBe(402);
    await ok(hub.pay(carded.url, ONLY_SAVED));
    expect(await pageAt(cardless.url)).toContain('Start the trial without a card');
    expect((await postForm(cardless.url, 'withoutCard=true')).status).toBe(303);
    for (const session of [carded, cardless]) {
      expect(await reload(session)).toMatchObject({
        payment_status: 'no_payment_required',
        subscription: { status: 'trialing' },
      });
    }
  });

  test('a bank debit decides after three days', async () => {
    const sessions = [await checkout(), await checkout()];
    await ok(hub.pay(sessions[0].url, 'bank_debit'));
    await ok(hub.pay(sessions[1].url, 'bank_debit_fails'));
    const states = async () =>
      (await Promise.all(sessions.map(reload))).map((one) => `${one.payment_status} ${one.subscription.status}`);
    await hub.advance({ days: 2 });
    expect(await states()).toEqual(['unpaid incomplete', 'unpaid incomplete']);
    await hub.advance({ days: 1 });
    expect(await states()).toEqual(['paid active', 'unpaid incomplete_expired']);
  });

  test('takes a promotion code as often as it may be used', async () => {
    const id = await promotionCode('HALF', { percent_off: 50 }, { max_redemptions: 1 });
    const [entered, given] = [
      await checkout({ allow_promotion_codes: true }),
      await checkout({ discounts: [{ promotion_code: id }] }),
    ];
    expect(given.amount_total).toBe(2500);
    expect((await postForm(entered.url, 'promotionCode=half&apply=true')).body).toContain('Pay $25.00');
    await ok(hub.pay(entered.url));
    expect((await reload(entered)).invoice.amount_paid).toBe(2500);
    expect((await hub.pay(given.url)).status).toBe(409);
    expect(await shop.list('/promotion_codes', { code: 'Half' })).toMatchObject([{ active: false, times_redeemed: 1 }]);
  });

  test.each([
    [50, { card: PAYS }, { payment_status: 'paid', invoice: { subtotal: 9900, amount_paid: 4950 } }],
    [100, {}, { payment_status: 'no_payment_required', payment_intent: null }],
  ])('sells a one-time price at %d% off', async (percent_off, payment, result) => {
    const session = await checkout({
      mode: 'payment',
      line_items: [{ price: await shop.price(9900, null), quantity: 1 }],
      discounts: [{ promotion_code: await promotionCode(undefined, { percent_off }) }],
      invoice_creation: { enabled: true },
    });
    await ok(post(session.url, payment));
    expect(await reload(session)).toMatchObject({ status: 'complete', ...result });
  });
});

describe('an invoice of its own', () => {
  async function draft(card, amount, more = {}) {
    const customer = await shop.customer(card);
    await shop.make('/invoiceitems', { customer, amount, currency: 'usd', description: '<b>Setup</b>' });
    return shop.make('/invoices', { customer, pending_invoice_items_behavior: 'include', ...more });
  }

  test('is paid, and refunded in parts, as Stripe was recorded to answer', async () => {
    const invoice = await draft('pm_card_visa', 3000);
    expect(invoice).toMatchObject({ status: 'draft', billing_reason: 'manual', total: 3000, auto_advance: false });
    const paid = await shop.make(`/invoices/${invoice.id}/pay`, { expand: ['payments'] });
    expect(paid).toMatchObject({ status: 'paid', amount_paid: 3000, attempt_count: 1 });
    const { payment } = paid.payments.data[0];
    expect(await shop.list('/invoice_payments', { payment })).toMatchObject([{ invoice: invoice.id, status: 'paid' }]);
    const refund = (amount?) => shop.post('/refunds', { payment_intent: payment.payment_intent, amount });
    for (const amount of [1000, 500]) expect(await ok(refund(amount))).toMatchObject({ status: 'succeeded', amount });
    expect(await shop.list('/charges', { customer: invoice.customer, expand: ['data.refunds'] })).toMatchObject([
      { amount_refunded: 1500, refunded: false, refunds: { data: [{ amount: 500 }, { amount: 1000 }] } },
    ]);
    expect(await refund(1501)).toMatchObject(refusal(400, { param: 'amount' }));
    expect((await ok(refund())).amount).toBe(1500);
    expect(await refund()).toMatchObject(refusal(400, { code: 'charge_already_refunded' }));
    for (const act of ['pay', 'void', 'finalize'])
      expect(await shop.post(`/invoices/${invoice.id}/${act}`)).toMatchObject(refusal(400));
  });

  test('keeps a declined attempt, and is retried if it advances by itself', async () => {
    const invoice = await draft('pm_card_chargeCustomerFail', 1000, { auto_advance: true });
    expect(await shop.post(`/invoices/${invoice.id}/pay`)).toMatchObject(refusal(402, { code: 'card_declined' }));
    expect(await shop.list('/payment_intents', { customer: invoice.customer })).toMatchObject([
      { last_payment_error: { decline_code: 'generic_decline' } },
    ]);
    await shop.useCard(invoice, 'pm_card_visa');
    await hub.advance({ days: 3 });
    expect(await shop.read(`/invoices/${invoice.id}`)).toMatchObject({ status: 'paid', attempt_count: 2 });
  });

  test('too small to charge, is carried to the next', async () => {
    const { id, customer } = await draft('pm_card_visa', 30);
    expect(await shop.make(`/invoices/${id}/finalize`)).toMatchObject({
      status: 'paid',
      amount_due: 0,
      ending_balance: 30,
    });
    const next = await shop.make('/invoices', { customer });
    await shop.make('/invoiceitems', { customer, invoice: next.id, quantity: 1000, unit_amount_decimal: '0.11' });
    const paid = await shop.make(`/invoices/${next.id}/pay`);
    expect([amountsOf(paid), paid.amount_paid]).toEqual([[110], 140]);
  });

  test('is deleted as a draft, and can be paid on its page even after it was written off', async () => {
    expect(await ok(shop.delete(`/invoices/${(await draft(null, 1000)).id}`))).toMatchObject({ deleted: true });
    const { id, hosted_invoice_url: url } = await shop.make(`/invoices/${(await draft(null, 1000)).id}/finalize`);
    expect(await shop.delete(`/invoices/${id}`)).toMatchObject(refusal(400));
    await shop.make(`/invoices/${id}/mark_uncollectible`);
    expect(await pageAt(url)).toContain('&lt;b&gt;Setup');
    expect((await postForm(url, 'card=4000000000009995')).body).toContain('insufficient funds');
    expect((await postForm(url, 'card=4000002760003184')).body).toContain('Confirm this payment');
    expect((await postForm(url, 'card=4000002760003184&authentication=pass')).status).toBe(303);
    expect(await pageAt(url)).toContain('This invoice is paid');
  });
});

test('/sandbox/card replaces the card that renewals use', async () => {
  const user = await hub.user();
  const replace = (card) => hub.admin.post('/sandbox/card', { userEmail: user.email, card });
  expect((await replace(PAYS)).status).toBe(409);
  await user.startDeposit(25);
  const [{ id: customer }] = await shop.customersOf(user);
  const items = [{ price: await shop.price(2500) }];
  const subscription = await shop.make('/subscriptions', { customer, items, default_payment_method: 'pm_card_visa' });
  await ok(replace('4000002760003184'));
  await shop.moveTo(endOf(subscription));
  const { status, latest_invoice: invoice } = await shop.reload(subscription);
  expect(status).toBe('past_due');
  expect(await shop.eventsAbout(invoice, 'invoice.payment_action_required')).toHaveLength(1);
  await ok(replace(PAYS));
  await hub.advance({ days: 3 });
  expect((await shop.reload(subscription)).status).toBe('active');
});
