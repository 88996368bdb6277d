// Four months, day by day. Every run tells the same story.
import { Customer } from './customer.js';
import { PARTS } from './parts.js';

const DAY_MS = 24 * 60 * 60 * 1000;
const DAYS = 120;
const WEBHOOKS_FROM_DAY = DAYS - 8;

export const FEATURED = 'busy.beaver@example.com';

const { free, payAsYouGo, trialist, quitter, pro, yearly, upgrader, downgrader, churner } = PARTS;

/** The day on which each arrives. */
const CAST = [
  [0, 'amber.otter', pro],
  [2, 'brisk.heron', churner],
  [4, 'calm.walrus', PARTS.team('Example Robotics', 4)],
  [7, 'dusty.lynx', downgrader],
  [10, 'busy.beaver', PARTS.heavy],
  [14, 'eager.finch', free],
  [18, 'fuzzy.moose', yearly],
  [23, 'gentle.yak', trialist],
  [28, 'hazel.newt', churner],
  [33, 'icy.puffin', upgrader],
  [37, 'jolly.badger', PARTS.teamWithDeal('Placeholder Press', 6)],
  [41, 'keen.gecko', quitter],
  [45, 'lucky.marmot', payAsYouGo],
  [50, 'misty.crane', churner],
  [56, 'noble.tapir', PARTS.failing],
  [60, 'olive.stoat', free],
  [64, 'plucky.wren', trialist],
  [68, 'quiet.bison', PARTS.partner],
  [72, 'rusty.ibis', upgrader],
  [76, 'sunny.koala', PARTS.team('Sample & Sons', 3)],
  [80, 'tidy.lemur', churner],
  [84, 'urban.fox', pro],
  [88, 'velvet.mole', free],
  [92, 'witty.okapi', yearly],
  [95, 'young.zebra', upgrader],
  [99, 'zesty.quail', payAsYouGo],
  [102, 'bold.alpaca', quitter],
  [105, 'cosy.dingo', PARTS.team('Fictional Freight', 5)],
  [107, 'dapper.emu', trialist],
  [109, 'early.ferret', PARTS.refunded],
  [113, 'frosty.gull', pro],
  [115, 'grand.hare', free],
  [116, 'happy.impala', trialist],
  [118, 'indigo.jay', trialist],
];

/** A day's use at an appetite of 1, and how many reports make it up. */
const USES = [
  { product: 'talk', usageType: 'voice_minute', daily: 18, reports: 3, cause: 'call' },
  { product: 'send', usageType: 'email_send', daily: 150, reports: 1.5, cause: 'campaign' },
  { product: 'doc', usageType: 'ai_token', daily: 16_000, reports: 2, cause: 'summary' },
];

export function storyStart(nowMs) {
  return new Date(nowMs - DAYS * DAY_MS);
}

export async function tellStory(hub, product, start, onMonth) {
  const random = seeded(8);
  const steps = Array.from({ length: DAYS }, () => []);
  const customers = CAST.map(([arrival, name, part]) => {
    const customer = new Customer(hub, `${name}@example.com`);
    steps[arrival].push(() => customer.signUp(part.appetite));
    for (const [after, step] of part.steps) steps[arrival + after]?.push(() => step(customer));
    return customer;
  });
  steps[0].push(() => issueKeys(hub));
  steps[WEBHOOKS_FROM_DAY].push(() => addEndpoint(hub, product));

  let month;
  for (const [day, todays] of steps.entries()) {
    const date = new Date(start.getTime() + (day + 0.8 + random() / 6) * DAY_MS);
    const name = date.toLocaleDateString('en', { month: 'long', timeZone: 'UTC' });
    if (name !== month) onMonth((month = name));
    await hub.call('POST', '/sandbox/clock', { to: date });
    for (const step of todays) await step();
    // A report that a limit refuses is part of the story, and a batch answers it with an error of its own.
    const events = customers.flatMap((customer) => reportsOf(customer, date, random));
    if (events.length > 0) await hub.call('POST', '/api/billing/usage/batch', { events });
  }
  await hub.call('POST', '/sandbox/clock', { to: new Date() });
  // A retry from the console then works.
  product.failing.clear();
}

async function issueKeys(hub) {
  for (const { product } of USES)
    await hub.call('POST', '/api/admin/keys', { name: `${product} backend`, products: [product] });
}

async function addEndpoint(hub, product) {
  product.failing.add('payment.refunded').add('payment.failed');
  const events = ['subscription.*', 'payment.*', 'credits.*'];
  await hub.call('POST', '/api/admin/webhook-endpoints', {
    url: `${product.url}/webhooks`,
    description: 'Talk backend',
    events,
  });
}

function reportsOf({ subject, appetite }, date, random) {
  const pace = date.getUTCDay() % 6 === 0 ? 0.45 : 1.2;
  return USES.flatMap(({ product, usageType, daily, reports, cause }) => {
    const count = appetite === 0 ? 0 : Math.round(reports * pace * (0.5 + random()));
    return Array.from({ length: count }, () => ({
      ...subject,
      product,
      usageType,
      quantity: Math.ceil(((daily * appetite) / reports) * (0.5 + random())),
      metadata: { [cause]: `${cause}_${Math.floor(random() * 1e6)}` },
    }));
  });
}

/** The Park–Miller generator: from 0 to 1, and the same for the same seed. */
function seeded(seed) {
  let state = seed;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}
