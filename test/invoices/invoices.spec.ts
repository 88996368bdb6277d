import { ok } from '../support/api-client.js';
import { PAYS, useHub } from '../support/hub.js';
import { clientOf, newOrg } from '../support/org.js';
import { Finance } from '../support/stripe.js';
import { FAILS_LATER, invoicesOf, minutes, NEEDS_AUTHENTICATION, overageOf, teamOwing } from './support.js';

const hub = useHub();
const finance = new Finance(hub);
const typesOf = (events) => events.map(({ type }) => type);

test('invoices and the history show a deposit and a plan once, and no draft', async () => {
  const user = hub.newUser();
  await hub.faults({ webhooks: 'duplicate' });
  await user.deposit(25);
  const { id: subscriptionId } = await user.subscribe('early_adopter');
  const [{ id: customer }] = await finance.customersOf(user);
  await ok(finance.post('/invoices', { customer }));
  await ok(user.post('/sync'));
  await hub.faults({ webhooks: 'normal' });

  expect(await invoicesOf(user)).toMatchObject([
    { kind: 'deposit', status: 'paid', total: 25, amountDue: 0, lines: [{ amount: 25 }] },
    { kind: 'subscription', status: 'paid', total: 19, subscriptionId },
  ]);
  const first = await ok(user.get('/invoices', { limit: 1 }));
  expect(await ok(user.get('/invoices', { cursor: first.nextCursor }))).toMatchObject({ data: [{ total: 25 }] });

  const history = typesOf((await ok(user.get('/history'))).data.reverse());
  const paid = ['invoice.created', 'payment.succeeded', 'invoice.paid'];
  expect(history.filter((type) => /^(invoice|payment)/.test(type))).toEqual([...paid, ...paid]);
  expect(new Set(history.map((type) => type.split('.')[0]))).toEqual(
    new Set(['checkout', 'subscription', 'invoice', 'payment']),
  );
});

test('each refund is announced once, also when its events are lost', async () => {
  const user = hub.newUser();
  await user.deposit(25);
  const [{ data: payment }] = await user.events('payment.succeeded');
  await ok(finance.post('/refunds', { payment_intent: payment.paymentId, amount: 1000 }));
  await hub.settle();
  await hub.faults({ webhooks: 'drop' });
  await ok(finance.post('/refunds', { payment_intent: payment.paymentId }));
  await hub.settle();
  await hub.faults({ webhooks: 'normal' });
  await ok(user.post('/sync'));
  await ok(user.post('/sync'));
  const { invoiceId } = payment;
  expect(await user.events('payment.refund')).toMatchObject([
    { type: 'payment.refunded', data: { amount: 10, invoiceId } },
    { type: 'payment.refunded', data: { amount: 15, invoiceId } },
  ]);
});

test('an organisation cannot be deleted until its overage is paid', async () => {
  const { owner, path } = await newOrg(hub);
  await owner.subscribe('team');
  await owner.report('talk', 'voice_minute', 5100);
  await owner.useCard(NEEDS_AUTHENTICATION);
  await hub.settle();
  await owner.do('cancel', { immediately: true });
  const [{ id, url }] = await invoicesOf(owner, 'overage');
  expect(await owner.events('payment.action_required')).toMatchObject([{ data: { url, amount: 2, kind: 'overage' } }]);
  expect((await clientOf(owner).delete(path)).body.message).toContain('overage that is not paid');
  await ok(finance.post(`/invoices/${id}/void`));
  await hub.settle();
  await ok(clientOf(owner).delete(path));
});

test('an unpaid overage invoice starts the grace period, and paying or voiding it restores the plan', async () => {
  const [paying, forgiven] = [
    await teamOwing(hub, 2, { interval: 'year' }),
    await teamOwing(hub, 3, { interval: 'year' }),
  ];
  for (const user of [paying, forgiven]) await user.useCard(FAILS_LATER);
  await hub.advance({ days: 31, hours: 1 });
  expect(await overageOf(paying)).toEqual([minutes(2, 'open')]);
  expect(await paying.entitlement('talk')).toMatchObject({ plan: 'team', status: 'past_due' });

  await hub.advance({ days: 7 });
  expect((await paying.entitlement('talk')).plan).toBe('free');
  const failures = (await paying.events('payment.failed')).map(({ data }) => data);
  expect(failures.map(({ nextAttemptAt }) => nextAttemptAt?.slice(5, 10))).toEqual([
    '02-11',
    '02-13',
    '02-16',
    undefined,
  ]);
  expect(failures[0]).toMatchObject({ kind: 'overage', amount: 2, reason: expect.stringContaining('decline') });

  await paying.useCard(PAYS);
  await ok(finance.post(`/invoices/${(await invoicesOf(forgiven, 'overage'))[0].id}/void`));
  expect([await overageOf(paying), await overageOf(forgiven)]).toEqual([[minutes(2)], [minutes(3, 'void')]]);
  for (const user of [paying, forgiven]) {
    expect(await user.entitlement('talk')).toMatchObject({ plan: 'team', status: 'active' });
  }
});
