import { ok } from '../support/api-client.js';
import { TestHub, useHub } from '../support/hub.js';
import { Finance } from '../support/stripe.js';
import { StripeSchema } from '../support/stripe-schema.js';

// The schema is Stripe's, and is not part of the project.
const withSchema = process.env.STRIPE_SCHEMA ? describe : describe.skip;

withSchema('the check against STRIPE_SCHEMA', () => {
  const hub = useHub();
  let schema, request, reply, event;

  beforeAll(async () => {
    schema = new StripeSchema(process.env.STRIPE_SCHEMA);
    await hub.newUser().deposit(25);
    const isCheckout = ({ method, address }) => method === 'POST' && address === '/v1/checkout/sessions';
    request = hub.stripeWatch.requests.find(isCheckout);
    reply = hub.stripeWatch.replies.find(isCheckout);
    [event] = await new Finance(hub).list('/events', { type: 'checkout.session.completed' });
  });

  test('sees the traffic of a deposit, and passes it', () => {
    expect([...schema.requestFaults(request), ...schema.replyFaults(reply), ...schema.eventFaults(event)]).toEqual([]);
  });

  test.each([
    ['a removed parameter', 'mode=payment', 'mode=payment&payment_method_types[0]=card', 'payment_method_types'],
    ['a misspelt value', 'off_session', 'of_session', '/payment_intent_data/setup_future_usage'],
    ['text for a number', '[unit_amount]=2500', '[unit_amount]=lots', '/line_items/0/price_data/unit_amount'],
    ['a missing parameter', '[currency]=usd', '[tax_behavior]=inclusive', 'currency'],
  ])('catches %s in a request', (_, right, wrong, named) => {
    const form = request.form.replace(right, wrong);
    expect(schema.requestFaults({ ...request, form })).toEqual([expect.stringContaining(named)]);
  });

  test('catches an unknown route and another API version', () => {
    expect(schema.requestFaults({ ...request, address: '/v1/checkouts' })).toHaveLength(1);
    expect(schema.requestFaults({ ...request, version: '2020-08-27' })).toHaveLength(1);
  });

  test.each([
    ['an unknown field', { paid: true }, 'paid'],
    ['a number as text', { amount_total: '2500' }, '/amount_total'],
    ['a missing field', { mode: undefined }, 'mode'],
    ['a wrong value deep inside', { automatic_tax: { enabled: 'no' } }, '/automatic_tax'],
  ])('catches %s in a reply and in an event', (_, change, named) => {
    const fault = [expect.stringContaining(named)];
    expect(schema.replyFaults({ ...reply, body: { ...reply.body, ...change } })).toEqual(fault);
    expect(schema.eventFaults({ ...event, data: { object: { ...event.data.object, ...change } } })).toEqual(fault);
  });

  test("catches an error that is not in Stripe's form", () => {
    expect(schema.replyFaults({ ...reply, status: 400, body: { error: 'invalid_request' } })).toHaveLength(1);
  });

  test('a wrong request, reply or event fails the stop of a hub, also after a restart', async () => {
    const faulty = await new TestHub().start();
    const finance = new Finance(faulty);
    const { id } = await ok(finance.post('/customers'));
    await faulty.restart();
    await fetch(`${faulty.processEnv.STRIPE_API_URL}/v1/customers?colour=red`);
    await faulty.sql(`UPDATE sandbox_objects SET data = data || '{"balance": "none"}' WHERE id = $1`, [id]);
    await ok(finance.post(`/customers/${id}`, { name: 'Changed' }));
    await expect(faulty.stop()).rejects.toThrow(
      /request GET .*colour\n.*reply to POST .*balance.*\n.*event customer.updated.*balance/,
    );
  });
});
