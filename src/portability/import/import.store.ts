import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { HISTORY_PENDING } from '../../accounts/customers/customer-sync.js';
import { ScheduledSyncs } from '../../accounts/customers/scheduled-syncs.js';
import type { KnownUser } from '../../accounts/identity.js';
import { Catalogs } from '../../catalog/catalogs.js';
import { Wallets } from '../../credits/wallets.js';
import type { AccountEvent } from '../../events/event-types.js';
import { Outbox } from '../../events/outbox.js';
import type { Transaction } from '../../platform/database/database.js';
import { insertRows } from '../../platform/database/insert-rows.js';
import { lockName } from '../../platform/database/named-lock.js';
import { newGift } from '../../subscriptions/given-plans.js';
import { SubscriptionBook } from '../../subscriptions/subscription-book.js';
import type { CustomerRow } from '../file/customer-file.js';
import { importedPlanId, type Decision, type Known } from './row-decision.js';

const ONCE_KEY = 'import';
/** A sync is a few calls, and Stripe's test mode allows 25 a second. */
const SYNC_SPACING_MS = 250;

/** Loads and writes many rows at once. */
@Injectable()
export class ImportStore {
  constructor(
    private readonly wallets: Wallets,
    private readonly book: SubscriptionBook,
    private readonly syncs: ScheduledSyncs,
    private readonly catalogs: Catalogs,
    private readonly outbox: Outbox,
  ) {}

  /** With `locks`, what it gives stays true until the commit, except that a user or a link may be added meanwhile. */
  async load(tx: Transaction, rows: CustomerRow[], { locks }: { locks: boolean }): Promise<Known> {
    const all = (field: 'email' | 'externalId' | 'customerId'): string[] => rows.flatMap((row) => row[field] ?? []);
    if (locks) await lockName(tx, 'import');
    const imported = await tx.$queryRaw<{ email: string; id: string }[]>`
      SELECT email, user_id AS id FROM imported_emails WHERE email = ANY (${all('email')}::text[])`;
    // Users before accounts, which is the order in which a change of email locks them.
    const users = await tx.$queryRawUnsafe<KnownUser[]>(
      `SELECT id, email, external_id AS "externalId", clashing_email AS "clashingEmail" FROM users
       WHERE email = ANY ($1::text[]) OR external_id = ANY ($2::text[]) OR id = ANY ($3::uuid[])
       ${locks ? 'ORDER BY id FOR NO KEY UPDATE' : ''}`,
      all('email'),
      all('externalId'),
      imported.map(({ id }) => id),
    );
    const ids = users.map(({ id }) => id);
    if (locks) await tx.$executeRaw`SELECT FROM accounts WHERE id = ANY (${ids}::uuid[]) ORDER BY id FOR NO KEY UPDATE`;
    const links = await tx.$queryRaw<{ id: string; customer: string | null; isCurrent: boolean }[]>`
      SELECT account_id AS id, customer_id AS customer, true AS "isCurrent" FROM stripe_customers
      WHERE account_id = ANY (${ids}::uuid[]) OR customer_id = ANY (${all('customerId')}::text[])
      UNION SELECT account_id, customer_id, false FROM checkouts WHERE customer_id = ANY (${all('customerId')}::text[])`;
    const entries = await tx.$queryRaw<{ id: string; micros: bigint }[]>`
      SELECT account_id AS id, amount_micros AS micros FROM ledger_entries
      WHERE account_id = ANY (${ids}::uuid[]) AND once_key = ${ONCE_KEY}`;
    const held = await tx.subscription.findMany({ where: { accountId: { in: ids } } });
    await this.catalogs.loadVersions(held.map(({ planVersionId }) => planVersionId));
    const subscriptions: Known['subscriptions'] = new Map(ids.map((id) => [id, []]));
    for (const subscription of held) subscriptions.get(subscription.accountId)?.push(subscription);
    const byId = new Map(users.map((user) => [user.id, user]));
    return {
      byImportedEmail: new Map(imported.map(({ email, id }) => [email, byId.get(id)])),
      byEmail: new Map(users.map((user) => [user.email, user])),
      byExternalId: new Map(users.map((user) => [user.externalId, user])),
      accountOfCustomer: new Map(links.flatMap(({ id, customer }) => (customer ? [[customer, id]] : []))),
      customers: new Map(links.flatMap(({ id, customer, isCurrent }) => (isCurrent ? [[id, customer]] : []))),
      openingMicros: new Map(entries.map(({ id, micros }) => [id, micros])),
      subscriptions,
    };
  }

  /** The decisions have no faults, and were made from a `load` with locks in this transaction. */
  async write(tx: Transaction, decisions: Decision[], now: Date): Promise<void> {
    await this.writeUsers(tx, decisions, now);
    await this.writeBalances(tx, decisions);
    const gifts = decisions.flatMap(({ accountId, plan }) =>
      plan ? newGift({ accountId, id: importedPlanId(accountId, plan), planVersionId: plan.id, seats: 1 }, now) : [],
    );
    await this.book.addGifts(tx, gifts);
    await this.writeLinks(tx, decisions, now);
  }

  private async writeUsers(tx: Transaction, decisions: Decision[], createdAt: Date): Promise<void> {
    const created = decisions.filter(({ user }) => !user);
    const accounts = created.map(({ accountId: id }) => ({ id, createdAt }));
    const users = created.map(({ accountId: id, row: { email, externalId } }) => ({
      id,
      email,
      externalId,
      createdAt,
    }));
    await insertRows(tx, 'accounts', accounts);
    await insertRows(tx, 'users', users);
    const emails = decisions.flatMap(({ accountId: userId, row: { email } }) => (email ? { email, userId } : []));
    await insertRows(tx, 'imported_emails', emails, 'ON CONFLICT DO NOTHING');
    const changed = decisions.flatMap(({ user, change }) => (user && change ? { ...user, ...change } : []));
    await tx.$executeRaw`
      UPDATE users SET email = new.email, external_id = "externalId", clashing_email = "clashingEmail"
      FROM json_to_recordset(${JSON.stringify(changed)}::json)
        AS new (id uuid, email text, "externalId" text, "clashingEmail" text)
      WHERE users.id = new.id`;
    const events = decisions.flatMap(({ accountId, user, change }): AccountEvent[] => {
      if (!user) return [{ accountId, event: { type: 'customer.created', data: {} } }];
      const data = { previous: { email: user.email, userId: user.externalId } };
      return change ? [{ accountId, event: { type: 'customer.updated', data } }] : [];
    });
    await this.outbox.appendAll(tx, events);
  }

  private async writeBalances(tx: Transaction, decisions: Decision[]): Promise<void> {
    const amounts = new Map(
      decisions.flatMap((one) => (one.balanceMicros ? [[one.accountId, one.balanceMicros]] : [])),
    );
    await this.wallets.changeAll(tx, [...amounts.keys()], (wallet) => {
      const amountMicros = amounts.get(wallet.account.id) ?? 0n;
      const movement = { kind: 'import', reason: 'Opening balance', onceKey: ONCE_KEY } as const;
      if (amountMicros > 0n) wallet.add({ ...movement, amountMicros });
      else {
        const earlierEvents = wallet.events.length;
        wallet.take({ ...movement, amountMicros: -amountMicros });
        // An old debt is no news, and its warnings would become mail.
        wallet.events.splice(earlierEvents);
      }
    });
  }

  private async writeLinks(tx: Transaction, decisions: Decision[], now: Date): Promise<void> {
    // The email counts as sent, so that the import changes nothing at Stripe.
    const links = decisions
      .filter(({ customerId }) => customerId)
      .map(({ accountId, customerId, row, user, change }) => ({
        accountId,
        customerId,
        email: change?.email ?? user?.email ?? row.email,
        intentId: randomUUID(),
        requestedAt: now,
        historySequence: HISTORY_PENDING,
      }));
    if (links.length === 0) return;
    // Behind those of earlier batches and runs.
    const [last] = await tx.$queryRaw<{ dueAt: Date }[]>`
      SELECT due_at AS "dueAt" FROM customer_syncs JOIN stripe_customers ON account_id = id
      WHERE due_at > ${now} AND failures = 0 AND history_sequence = ${HISTORY_PENDING} ORDER BY due_at DESC LIMIT 1`;
    const startMs = last ? last.dueAt.getTime() + SYNC_SPACING_MS : now.getTime();
    await insertRows(tx, 'stripe_customers', links);
    await this.syncs.requestAll(
      tx,
      links.map(({ accountId }, place) => ({ accountId, at: new Date(startMs + place * SYNC_SPACING_MS) })),
    );
  }
}
