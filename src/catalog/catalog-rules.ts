// The rules that hold between the entries of a catalog file.
import { microsPerMinorUnit } from '../platform/money/currency.js';
import { fromMicros, toMicros } from '../platform/money/micros.js';
import { suggestion } from '../platform/text.js';
import type { Draft, PlanEntry } from './catalog-schema.js';

export type Path = readonly (string | number)[];

/** `message` continues a sentence that starts with the path. */
export interface Fault {
  path: Path;
  message: string;
}

type Faults = Generator<Fault>;

const NOUNS = { meters: 'meter', rates: 'rate table', products: 'product', plans: 'plan' };

export function* ruleFaults(draft: Draft): Faults {
  yield* meterFaults(draft);
  for (const [index, amount] of (draft.credits?.amounts ?? []).entries()) {
    const path = ['credits', 'amounts', index];
    yield* payable(draft, path, amount);
    if (draft.credits?.amounts.indexOf(amount) !== index) yield { path, message: `repeats ${amount}` };
  }
  for (const [table, rates] of sound(draft.rates)) {
    for (const meter of Object.keys(rates)) yield* known(draft, ['rates', table, meter], 'meters', meter);
  }
  for (const [product, { defaultPlan }] of sound(draft.products)) {
    if (defaultPlan) yield* fallbackFaults(draft, ['products', product, 'defaultPlan'], defaultPlan, [product]);
  }
  for (const [key, plan] of sound(draft.plans)) {
    yield* saleFaults(draft, key, plan);
    yield* overageFaults(draft, key, plan);
    yield* coverFaults(draft, key, plan);
  }
}

function sound<Entry>(entries: Record<string, Entry | undefined> = {}): [string, Entry][] {
  return Object.entries(entries).filter((entry): entry is [string, Entry] => entry[1] !== undefined);
}

function* known(draft: Draft, path: Path, section: keyof typeof NOUNS, name: string): Faults {
  const entries = draft[section];
  if (!entries || Object.hasOwn(entries, name)) return;
  yield { path, message: `names the unknown ${NOUNS[section]} "${name}"; ${suggestion(name, Object.keys(entries))}` };
}

function* payable({ currency }: Draft, path: Path, amount: string | undefined): Faults {
  if (!currency || amount === undefined) return;
  const stepMicros = microsPerMinorUnit(currency);
  if (toMicros(amount) % stepMicros === 0n) return;
  yield { path, message: `is ${amount}, but ${currency} is paid in steps of ${fromMicros(stepMicros)}` };
}

function* meterFaults(draft: Draft): Faults {
  const owners = new Map(Object.keys(draft.meters ?? {}).map((key) => [key, key]));
  if (owners.has('creditsused')) {
    yield { path: ['meters', 'creditsused'], message: 'is a reserved name: GET /limits has it beside the meters' };
  }
  for (const [key, { usageType = key }] of sound(draft.meters)) {
    const owner = owners.get(usageType) ?? key;
    owners.set(usageType, owner);
    if (owner !== key) {
      yield { path: ['meters', key, 'usageType'], message: `is "${usageType}", which names the meter "${owner}" too` };
    }
  }
}

/** A plan that accounts fall to without subscribing to it. */
function* fallbackFaults(draft: Draft, path: Path, key: string, products: string[]): Faults {
  yield* known(draft, path, 'plans', key);
  const plan = draft.plans?.[key];
  if (!plan) return;
  if (!products.some((product) => Object.hasOwn(plan.products, product))) {
    yield { path, message: `names "${key}", which does not cover ${products.join(' or ')}` };
  }
  if (plan.overage?.pay === 'invoice') {
    yield { path, message: `names "${key}", which has pay: invoice, but would have no subscription to invoice` };
  }
}

function isSubscription({ price }: PlanEntry): boolean {
  return price.month !== undefined || price.year !== undefined;
}

function* saleFaults(draft: Draft, key: string, plan: PlanEntry): Faults {
  const at = (...path: Path): Path => ['plans', key, ...path];
  for (const [term, amount] of Object.entries(plan.price)) yield* payable(draft, at('price', term), amount);
  if (plan.price.once !== undefined && isSubscription(plan)) {
    yield { path: at('price', 'once'), message: 'cannot stand beside month or year; make the purchase its own plan' };
  }
  if (plan.trialDays > 0 && !isSubscription(plan)) {
    yield { path: at('trialDays'), message: 'needs a price by the month or year, for the trial to lead to' };
  }
  if (plan.endsTo === key) yield { path: at('endsTo'), message: 'must name another plan' };
  else if (plan.endsTo) yield* fallbackFaults(draft, at('endsTo'), plan.endsTo, Object.keys(plan.products));
}

function* overageFaults(draft: Draft, key: string, plan: PlanEntry): Faults {
  if (!plan.overage) return;
  const { rates, pay } = plan.overage;
  const path = ['plans', key, 'overage', 'pay'];
  yield* known(draft, ['plans', key, 'overage', 'rates'], 'rates', rates);
  if (pay === 'invoice' && !isSubscription(plan)) {
    yield { path, message: 'is invoice, which needs a subscription to invoice; set a price by the month, even of 0' };
  }
  const byVolume = sound(draft.rates?.[rates]).find(([, rate]) => rate.model === 'volume')?.[0];
  if (pay === 'credits' && byVolume) {
    yield { path, message: `must be invoice, because rates.${rates}.${byVolume} is by volume, so its total can fall` };
  }
}

function* coverFaults(draft: Draft, key: string, plan: PlanEntry): Faults {
  const at = (...path: Path): Path => ['plans', key, ...path];
  const products = Object.keys(plan.products);
  if (products.length === 0) yield { path: at('products'), message: 'must name at least one product' };
  for (const [product, { limits }] of Object.entries(plan.products)) {
    yield* known(draft, at('products', product), 'products', product);
    for (const meter of Object.keys(limits)) {
      yield* known(draft, at('products', product, 'limits', meter), 'meters', meter);
    }
  }
  for (const [otherKey, other] of sound(draft.plans)) {
    if (otherKey === key) return;
    const shared = other.rank === plan.rank && products.find((product) => Object.hasOwn(other.products, product));
    if (shared) {
      yield { path: at('rank'), message: `must differ from that of "${otherKey}", since both cover ${shared}` };
    }
  }
}
