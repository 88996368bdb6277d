// Holds what callers were told against the books. It has its own arithmetic, in whole cents.
import type { Books, LedgerEntry } from './books.js';
import { METERS, RELOAD } from './catalog.js';
import type { Findings } from './findings.js';
import type { Journal, Told } from './journal.js';

const ALLOWED_COUNTS: Record<Told, number[]> = { done: [1], refused: [0], unknown: [0, 1] };
/** How a hold that was not settled ends, by what its release was told. */
const UNSETTLED: Record<Told, string[]> = {
  done: ['released'],
  unknown: ['released', 'expired'],
  refused: ['expired'],
};

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
const centsOf = (amount: number): number => Math.round(amount * 100);

function indexBy<Item>(items: Item[], keyOf: (item: Item) => unknown): (key: unknown) => Item[] {
  const groups = new Map<unknown, Item[]>();
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return (key) => groups.get(key) ?? [];
}

export type Kind = 'Reports' | 'Holds' | 'Grants' | 'Deposits' | 'Reloads';

export class Audit {
  /** The ids of what was acknowledged or paid and is not in the books, and of what is in them more than once. */
  readonly damage: { kind: Kind; id: string; is: 'lost' | 'doubled' }[] = [];
  private readonly entriesCausedBy: (id: unknown) => LedgerEntry[];

  constructor(
    private readonly journal: Journal,
    private readonly books: Books,
    private readonly findings: Findings,
  ) {
    this.entriesCausedBy = indexBy(books.ledger, ({ causeId }) => causeId);
  }

  /** `balances` are those that the API shows. */
  run(balances: Map<string, number>): void {
    this.usages();
    this.holds();
    this.grants();
    this.payments();
    for (const account of this.books.accounts) this.account(account, centsOf(balances.get(account.email) ?? NaN));
    this.findings.same('The number of accounts', this.books.accounts.length, this.journal.emails.length);
  }

  private requireCount(kind: Kind, { id, told }: { id: string; told: Told }, count: number, where: string): void {
    if (count === 0 && told === 'done') this.damage.push({ kind, id, is: 'lost' });
    if (count > 1) this.damage.push({ kind, id, is: 'doubled' });
    this.findings.require(
      ALLOWED_COUNTS[told].includes(count),
      `${id} was told "${told}", and is ${count} times ${where}`,
    );
  }

  private usages(): void {
    const { findings, books, journal } = this;
    const eventsOf = indexBy(books.events, ({ usageId }) => usageId);
    for (const usage of journal.usages) {
      const events = eventsOf(usage.id);
      this.requireCount('Reports', usage, events.length, 'among the reports');
      for (const { id, email, meter, quantity, usageAfter, cents } of events) {
        findings.same(`The report ${usage.id}`, [email, meter, quantity], [usage.email, usage.meter, usage.quantity]);
        const charges = this.entriesCausedBy(id).map((entry) => -entry.cents);
        findings.same(`The ledger's charge for ${usage.id}`, charges, cents > 0 ? [cents] : []);
        if (!usage.receipt) continue;
        const told = [usage.receipt.newUsage, centsOf(usage.receipt.chargedCredits)];
        findings.same(`The total and charge of ${usage.id}`, [usageAfter, cents], told);
      }
    }
    const asked = new Set(journal.usages.map(({ id }) => id));
    findings.same(
      'The number of reports that nobody sent',
      books.events.filter(({ usageId }) => !asked.has(usageId)).length,
      0,
    );
  }

  private holds(): void {
    const { findings, books, journal } = this;
    const recorded = new Set(books.events.map(({ usageId }) => usageId));
    const storedAs = indexBy(books.holds, ({ quantity }) => quantity);
    for (const hold of journal.holds) {
      const { id, quantity, holdId, settlement, release } = hold;
      const [stored] = storedAs(quantity);
      this.requireCount('Holds', hold, storedAs(quantity).length, 'among the holds');
      if (!stored) continue;
      if (holdId) findings.same(`The id of the hold ${id}`, stored.id, holdId);
      const allowed = settlement && recorded.has(settlement.id) ? ['settled'] : UNSETTLED[release ?? 'refused'];
      const { status } = stored;
      findings.require(allowed.includes(status), `The hold ${id} is ${status}, and should be ${allowed.join(' or ')}`);
    }
    const asked = journal.holds.flatMap(({ quantity }) => storedAs(quantity));
    findings.same('The number of holds that nobody asked for', books.holds.length - asked.length, 0);
  }

  private grants(): void {
    const entriesFor = indexBy(this.books.ledger, ({ reason }) => reason);
    for (const grant of this.journal.grants)
      this.requireCount('Grants', grant, entriesFor(grant.id).length, 'in the ledger');
  }

  private payments(): void {
    const { findings, books, journal } = this;
    const chargesOf = indexBy(books.charges, (charge) => charge.payment_intent);
    const paid = journal.deposits.flatMap((deposit) => {
      const charges = chargesOf(books.sessions.find(({ id }) => id === deposit.sessionId)?.payment_intent);
      this.requireCount('Deposits', deposit, charges.length, "among Stripe's charges");
      for (const { amount } of charges) findings.same(`The charge for ${deposit.id}`, amount, centsOf(deposit.amount));
      return charges;
    });
    const chargesFor = indexBy(books.charges, ({ metadata }) => metadata.reload_id ?? metadata.checkout_id);
    for (const charge of books.charges) {
      const { reload_id: reloadId, checkout_id: checkoutId } = charge.metadata;
      const cause = reloadId ?? checkoutId;
      findings.require(reloadId !== undefined || paid.includes(charge), `Nobody asked for the charge ${charge.id}`);
      const kind = reloadId ? 'Reloads' : 'Deposits';
      const payment = { id: cause ?? charge.id, told: 'done' } as const;
      const credits = this.entriesCausedBy(cause);
      this.requireCount(kind, payment, chargesFor(cause).length, "among Stripe's charges");
      this.requireCount(kind, payment, credits.length, 'in the ledger');
      const expected = [reloadId ? 'auto_reload' : 'deposit', charge.amount];
      for (const credit of credits) findings.same(`The credit for ${charge.id}`, [credit.kind, credit.cents], expected);
    }
  }

  private account({ id, email, awaitsReload }: Books['accounts'][number], shownCents: number): void {
    const { findings, books, journal } = this;
    const ledger = books.ledger.filter((entry) => entry.email === email);
    const reasons = new Set(ledger.map(({ reason }) => reason));
    const granted = journal.grants.filter((grant) => grant.email === email && reasons.has(grant.id));
    const paid = books.charges.filter(({ metadata }) => metadata.account_id === id);
    const expected =
      sum(granted.map(({ amount }) => centsOf(amount))) +
      sum(paid.map(({ amount }) => amount)) -
      this.usageCents(email);
    findings.same(`The balance of ${email}`, shownCents, expected);
    findings.same(`The sum of the ledger of ${email}`, sum(ledger.map(({ cents }) => cents)), expected);

    const threshold = centsOf(RELOAD.threshold);
    const reloads = journal.reloaders.includes(email);
    for (const { cents, balanceAfter, causeId } of ledger.filter(({ kind }) => kind === 'auto_reload')) {
      findings.require(reloads && balanceAfter - cents < threshold, `The reload ${causeId} of ${email} was not needed`);
    }
    findings.require(!reloads || expected >= threshold || awaitsReload, `${email} needs a reload, and none is coming`);
  }

  /** Checks the account's counters on the way. */
  private usageCents(email: string): number {
    const { findings, books } = this;
    const costs = Object.entries(METERS).map(([meter, { included, cents }]) => {
      const isOwn = (row: { email: string; meter: string }): boolean => row.email === email && row.meter === meter;
      let used = 0;
      for (const event of books.events.filter(isOwn)) {
        findings.same(`The total after ${event.usageId}`, event.usageAfter, (used += event.quantity));
      }
      const cost = Math.max(0, used - included) * cents;
      const counter = books.counters.find(isOwn) ?? { used: 0, held: 0, cents: 0 };
      findings.same(
        `The ${meter} of ${email}, used, held and charged,`,
        [counter.used, counter.held, counter.cents],
        [used, 0, cost],
      );
      return cost;
    });
    return sum(costs);
  }
}
