// What importing one row would change. It is pure, so the check and the write cannot disagree.
import { randomUUID } from 'node:crypto';
import { identityStep, type KnownUser, type UserChange } from '../../accounts/identity.js';
import type { Catalog, PlanVersion } from '../../catalog/catalog.js';
import type { Catalogs } from '../../catalog/catalogs.js';
import { derivedId } from '../../platform/derived-id.js';
import { fromMicros } from '../../platform/money/micros.js';
import { quoted, suggestion } from '../../platform/text.js';
import { overlapping } from '../../subscriptions/overlap.js';
import type { Subscription } from '../../subscriptions/subscription.js';
import type { CustomerRow } from '../file/customer-file.js';

/** What the hub has already, as far as some rows touch it. */
export interface Known {
  byEmail: Map<string | null, KnownUser>;
  byExternalId: Map<string | null, KnownUser>;
  /** Whom an earlier import took an address for. */
  byImportedEmail: Map<string, KnownUser | undefined>;
  accountOfCustomer: Map<string, string>;
  /** The next three are by account. A null customer is one that Stripe has been asked for. */
  customers: Map<string, string | null>;
  openingMicros: Map<string, bigint>;
  subscriptions: Map<string, Subscription[]>;
}

export interface Terms {
  catalogs: Catalogs;
  now: Date;
  givesStripePlans: boolean;
}

export interface Decision {
  row: CustomerRow;
  /** With any, nothing of the row is written. */
  faults: string[];
  accountId: string;
  /** Absent for a new one. */
  user?: KnownUser;
  change?: UserChange;
  customerId?: string;
  balanceMicros?: bigint;
  plan?: PlanVersion;
}

/** It outlives the plan, so that a second run does not bring back one that has ended. */
export function importedPlanId(accountId: string, plan: PlanVersion): string {
  return derivedId('import', accountId, plan.key);
}

export function decide(row: CustomerRow, known: Known, terms: Terms): Decision {
  const user = formerOwner(row, known);
  if (!user) return withParts(identify(row, known), known, terms);
  const decision = withParts({ row, faults: [...row.faults], accountId: user.id, user }, known, terms);
  const isNews = decision.customerId ?? decision.balanceMicros ?? decision.plan;
  // The address alone does not say whether the row means them or whoever has it now.
  if (isNews && row.externalId !== user.externalId) {
    decision.faults.push(`the email was imported for the account ${user.id}, which has another one now`);
  }
  return decision;
}

/** The user who was imported with the row's email and has changed it since, unless the row's user id is another's. */
function formerOwner({ email, externalId }: CustomerRow, known: Known): KnownUser | undefined {
  const user = known.byImportedEmail.get(email ?? '');
  if (!user || user.email === email) return undefined;
  if (externalId === undefined || externalId === user.externalId) return user;
  return user.externalId === null && !known.byExternalId.has(externalId) ? user : undefined;
}

function identify(row: CustomerRow, known: Known): Decision {
  const byEmail = known.byEmail.get(row.email ?? '') ?? null;
  const byExternalId = known.byExternalId.get(row.externalId ?? '') ?? null;
  const step = identityStep(row, { byEmail, byExternalId });
  const user = 'user' in step ? step.user : undefined;
  const decision: Decision = { row, faults: [...row.faults], accountId: user?.id ?? randomUUID(), user };
  if (step.action === 'conflict') decision.faults.push('the email belongs to a user with another user id');
  else if (byEmail && byExternalId && byEmail.id !== byExternalId.id) {
    decision.faults.push('the email and the user id belong to two users, and users are never merged');
  } else if (step.action === 'update') decision.change = step.change;
  return decision;
}

function withParts(decision: Decision, known: Known, terms: Terms): Decision {
  for (const part of [link, openingBalance, givenPlan]) {
    const outcome = part(decision, known, terms);
    if (typeof outcome === 'string') decision.faults.push(outcome);
    else Object.assign(decision, outcome);
  }
  return decision;
}

/** What to write, or a fault. */
type Outcome = Partial<Decision> | string;

function link({ row: { customerId }, accountId }: Decision, known: Known): Outcome {
  const linked = known.customers.get(accountId);
  if (!customerId || linked === customerId) return {};
  const holder = known.accountOfCustomer.get(customerId) ?? accountId;
  if (holder !== accountId) return `the Stripe customer ${customerId} belongs to the account ${holder}`;
  return linked === undefined ? { customerId } : `the user has another Stripe customer (${linked ?? 'being made'})`;
}

function openingBalance({ row: { balanceMicros }, accountId }: Decision, known: Known): Outcome {
  const entered = known.openingMicros.get(accountId);
  if (balanceMicros === undefined || balanceMicros === (entered ?? 0n)) return {};
  if (entered === undefined) return { balanceMicros };
  return (
    `the balance is ${fromMicros(balanceMicros)}, but ${fromMicros(entered)} was imported before; ` +
    'correct it with POST /api/admin/credits'
  );
}

function givenPlan({ row, accountId }: Decision, known: Known, { catalogs, now, givesStripePlans }: Terms): Outcome {
  if (!row.plan || (row.customerId && !givesStripePlans)) return {};
  const catalog = catalogs.current;
  const plan = planNamed(catalog, row.plan);
  if (!plan) return `the plan ${quoted(row.plan)} is not on offer; ${suggestion(row.plan, [...catalog.plans.keys()])}`;
  if ([...plan.products.keys()].every((key) => catalog.products.get(key)?.defaultPlan?.key === plan.key)) return {};
  const held = known.subscriptions.get(accountId) ?? [];
  if (held.some(({ id }) => id === importedPlanId(accountId, plan))) return {};
  const inTheWay = overlapping(held, plan, catalogs, now).map((one) => catalogs.version(one.planVersionId).key);
  if (inTheWay.includes(plan.key)) return {};
  return inTheWay.length > 0 ? `the user has the plan "${inTheWay.join()}" already` : { plan };
}

/** By its key, or by its name if no other plan has that. */
function planNamed({ plans }: Catalog, name: string): PlanVersion | undefined {
  const bare = (text: string): string =>
    text
      .normalize('NFKC')
      .toLowerCase()
      .replace(/[\s_-]+/g, '_');
  const named = [...plans.values()].filter((plan) => [bare(plan.key), bare(plan.name)].includes(bare(name)));
  return plans.get(name.toLowerCase()) ?? (named.length === 1 ? named[0] : undefined);
}
