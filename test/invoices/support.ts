import { ok } from '../support/api-client.js';

export const FAILS_LATER = '4000000000000341';
export const NEEDS_AUTHENTICATION = '4000002760003184';

/** Oldest first. */
export async function invoicesOf(user, kind?) {
  await user.hub.settle();
  const { data } = await ok(user.get('/invoices'));
  return data.reverse().filter((invoice) => !kind || invoice.kind === kind);
}

/** Each overage invoice as its status and its lines. */
export async function overageOf(user) {
  return (await invoicesOf(user, 'overage')).map(({ status, lines }) => [
    status,
    Object.fromEntries(lines.map(({ product, meter, amount }) => [`${product} ${meter}`, amount])),
  ]);
}

/** A subscriber to Team who has run up `dollars` with voice minutes. */
export async function teamOwing(hub, dollars, terms = {}) {
  const user = hub.newUser();
  await user.subscribe('team', terms);
  await user.report('talk', 'voice_minute', 5000 + dollars * 50);
  return user;
}

export const minutes = (amount, status = 'paid') => [status, { 'talk voice_minutes': amount }];
