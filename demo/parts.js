// What each made-up customer does, as steps on the days after they arrive.
const FAILS_LATER = '4000000000000341';

const subscribes = (plan, terms) => (customer) => customer.subscribe(plan, terms);
const deposits = (amount) => (customer) => customer.deposit(amount);
const changes = (terms) => (customer) => customer.alter('change', terms);
const cancels = (customer) => customer.alter('cancel');
const leaves = (customer) => (customer.appetite = 0);
const losesCard = (customer) => customer.call('POST', '/sandbox/card', { card: FAILS_LATER });
const reloads = (customer) =>
  customer.call('PUT', '/api/billing/credits/auto-reload', { enabled: true, threshold: 5, amount: 25 });
const isGranted = (amount, reason) => (customer) => customer.call('POST', '/api/admin/credits', { amount, reason });

const foundsTeam = (name, seats) => async (customer) => {
  await customer.found(name);
  await customer.subscribe('team', { seats });
  const [owner] = customer.subject.userEmail.split('@');
  await customer.addMember(`${owner}.finance@example.com`, 'billing');
  await customer.addMember(`${owner}.support@example.com`, 'member');
};

const getsDeal = (customer) =>
  customer.call('PUT', '/api/admin/overrides', {
    product: 'talk',
    limits: { voice_minutes: 3500 },
    rates: { voice_minutes: 0.02 },
  });

const part = (appetite, ...steps) => ({ appetite, steps });

export const PARTS = {
  free: part(0.12),
  payAsYouGo: part(0.7, [2, deposits(50)], [40, deposits(25)]),
  trialist: part(0.8, [0, subscribes('starter', { trial: true })]),
  quitter: part(0.4, [0, subscribes('starter', { trial: true })], [4, cancels], [7, leaves]),
  pro: part(2.4, [0, subscribes('pro')]),
  yearly: part(2, [1, subscribes('pro', { interval: 'year' })]),
  upgrader: part(1.8, [0, subscribes('starter')], [9, deposits(25)], [22, changes({ plan: 'pro' })]),
  downgrader: part(0.7, [0, subscribes('pro')], [35, changes({ plan: 'starter' })]),
  churner: part(0.6, [0, subscribes('starter')], [38, cancels], [58, leaves]),
  failing: part(0.9, [0, subscribes('pro')], [45, losesCard]),
  refunded: part(0.5, [0, deposits(100)], [6, (customer) => customer.refundDeposit(50)]),
  partner: part(1.5, [0, (customer) => customer.call('POST', '/api/admin/subscriptions', { plan: 'pro' })]),
  heavy: part(
    5,
    ...[
      [0, subscribes('starter', { trial: true })],
      [3, deposits(25)],
      [3, reloads],
    ],
    ...[
      [20, changes({ plan: 'pro' })],
      [70, isGranted(10, 'Sorry for the outage')],
    ],
  ),
  team: (name, seats) => part(7.5, [0, foundsTeam(name, seats)], [33, changes({ seats: seats + 2 })]),
  teamWithDeal: (name, seats) => part(9, [0, foundsTeam(name, seats)], [25, getsDeal]),
};
