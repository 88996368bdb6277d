import { randomUUID } from 'node:crypto';
import type { Catalog } from '../catalog/catalog.js';
import type { NewEvent } from '../events/event-types.js';
import type { Account, CreditGrant, LedgerEntry } from '../generated/prisma/client.js';
import { isoTimeOrNull } from '../platform/clock.js';
import { invalid } from '../platform/errors.js';
import { fromMicros, larger, LARGEST_TOTAL_MICROS, smaller } from '../platform/money/micros.js';
import { balanceAlerts } from './balance-alerts.js';
import { DEFAULT_PRIORITY, grantsAt } from './grants.js';

export const LEDGER_KINDS = [
  'deposit',
  'grant',
  'signup',
  'import',
  'referral',
  'correction',
  'usage',
  'overage',
  'expiry',
  'auto_reload',
  'refund',
  'dispute',
] as const;
export type LedgerKind = (typeof LEDGER_KINDS)[number];

interface Movement {
  kind: LedgerKind;
  /** Above zero. */
  amountMicros: bigint;
  product?: string;
  meter?: string;
  causeId?: string;
  reason?: string;
  /** Unique in the account. The database refuses a second entry with it. */
  onceKey?: string;
}

interface Addition extends Movement {
  priority?: number;
  expiresAt?: Date;
}

/** One account's credits in memory, with the entries and events that its changes make. `Wallets` loads and stores it. */
export class Wallet {
  balanceMicros: bigint;
  ledgerSequence: bigint;
  /** In spending order. What is left of them adds up to the balance, unless that is a debt. */
  grants: CreditGrant[];
  readonly entries: LedgerEntry[] = [];
  readonly events: NewEvent[] = [];

  constructor(
    readonly account: Account,
    storedGrants: readonly CreditGrant[],
    private readonly catalog: Catalog,
    private readonly now: Date,
  ) {
    this.balanceMicros = account.balanceMicros;
    this.ledgerSequence = account.ledgerSequence;
    this.grants = grantsAt(storedGrants, this.balanceMicros);
    for (const grant of this.grants) if (grant.expiresAt && grant.expiresAt <= now) this.expire(grant);
  }

  get nextExpiryAt(): Date | null {
    const times = this.grants.flatMap(({ expiresAt, remainingMicros }) => (remainingMicros && expiresAt) || []);
    return times.reduce<Date | null>((first, time) => (first && first < time ? first : time), null);
  }

  /** New credits repay debt first. */
  add({ priority = DEFAULT_PRIORITY, expiresAt, ...movement }: Addition): LedgerEntry {
    const entry = this.enter(movement, movement.amountMicros);
    const { accountId, id, sequence, kind, amountMicros, createdAt } = entry;
    const remainingMicros = smaller(amountMicros, larger(0n, this.balanceMicros));
    const grant = { accountId, id, sequence, kind, amountMicros, remainingMicros, priority, createdAt };
    this.grants = grantsAt([...this.grants, { ...grant, expiresAt: expiresAt ?? null }], this.balanceMicros);
    const data = { transactionId: id, kind, amount: fromMicros(amountMicros), expiresAt: isoTimeOrNull(expiresAt) };
    this.events.push({ type: 'credits.added', data: { ...data, ...this.balanceData() } });
    return entry;
  }

  /** Takes from the grants in spending order, and then goes into debt. */
  take(movement: Movement): LedgerEntry {
    const entry = this.enter(movement, -movement.amountMicros);
    this.grants = grantsAt(this.grants, this.balanceMicros);
    return entry;
  }

  /** Takes from these grants before any other. */
  takeFrom(grantIds: readonly string[], movement: Movement): LedgerEntry {
    let leftMicros = movement.amountMicros;
    for (const grant of this.grants.filter(({ id }) => grantIds.includes(id))) {
      const takenMicros = smaller(leftMicros, grant.remainingMicros);
      grant.remainingMicros -= takenMicros;
      leftMicros -= takenMicros;
    }
    return this.take(movement);
  }

  private expire(grant: CreditGrant): void {
    const { id, remainingMicros: amountMicros } = grant;
    if (amountMicros === 0n) return;
    grant.remainingMicros = 0n;
    this.enter({ kind: 'expiry', amountMicros, causeId: id }, -amountMicros);
    const data = { grantId: id, amount: fromMicros(amountMicros), ...this.balanceData() };
    this.events.push({ type: 'credits.expired', data });
  }

  private enter({ kind, product, meter, causeId, reason, onceKey }: Movement, amountMicros: bigint): LedgerEntry {
    const balanceAfterMicros = this.balanceMicros + amountMicros;
    if (balanceAfterMicros > LARGEST_TOTAL_MICROS || balanceAfterMicros < -LARGEST_TOTAL_MICROS) {
      throw invalid('amount', 'would take the balance beyond what can be stored');
    }
    this.events.push(...balanceAlerts(this.balanceMicros, balanceAfterMicros, this.catalog));
    this.balanceMicros = balanceAfterMicros;
    const entry = {
      accountId: this.account.id,
      sequence: ++this.ledgerSequence,
      id: randomUUID(),
      createdAt: this.now,
      kind,
      amountMicros,
      balanceAfterMicros,
      product: product ?? null,
      meter: meter ?? null,
      causeId: causeId ?? null,
      reason: reason ?? null,
      onceKey: onceKey ?? null,
    };
    this.entries.push(entry);
    return entry;
  }

  private balanceData(): { balance: number; currency: string } {
    return { balance: fromMicros(this.balanceMicros), currency: this.catalog.currency };
  }
}
