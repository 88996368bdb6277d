import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database.js';
import { Mutex } from '../../platform/database/mutex.js';
import { tryEach } from '../../platform/jobs/try-each.js';

/** The `historySequence` of an imported customer whose first sync is still to come. */
export const HISTORY_PENDING = 2n ** 62n;

export interface SyncedCustomer {
  accountId: string;
  /** Null while the account has no customer at the provider. */
  customerId: string | null;
}

/**
 * Refetches one kind of object and makes local state match. It must be safe to run again after dying at any line.
 * It runs under a `Mutex`, so it must take no other.
 */
type SyncStep = (customer: SyncedCustomer) => Promise<void>;

/** The one way in which the provider's state reaches the hub. Webhooks, returns and re-checks all call `run`. */
@Injectable()
export class CustomerSync {
  private readonly steps: SyncStep[] = [];
  private readonly waiting = new Map<string, Promise<void>>();

  constructor(
    private readonly database: Database,
    private readonly mutex: Mutex,
  ) {}

  register(step: SyncStep): void {
    this.steps.push(step);
  }

  /**
   * When it returns, the account shows all that the provider had at the time of the call. Callers share a sync that has
   * not begun, and never one that has, since that may have read the provider too early.
   */
  run(accountId: string): Promise<void> {
    const shared = this.waiting.get(accountId);
    if (shared) return shared;
    const stopSharing = (): void => {
      if (this.waiting.get(accountId) === sync) this.waiting.delete(accountId);
    };
    const sync = this.mutex
      .run(lockOf(accountId), () => {
        stopSharing();
        return this.runSteps(accountId);
      })
      .finally(stopSharing);
    this.waiting.set(accountId, sync);
    return sync;
  }

  /** Keeps every other sync of the account waiting while `work` changes something at the provider. */
  exclusively<Result>(
    accountId: string,
    work: (customer: SyncedCustomer, sync: () => Promise<void>) => Promise<Result>,
  ): Promise<Result> {
    return this.mutex.run(lockOf(accountId), async () =>
      work(await this.customerOf(accountId), () => this.runSteps(accountId)),
    );
  }

  private async customerOf(accountId: string): Promise<SyncedCustomer> {
    const record = await this.database.prisma.stripeCustomer.findUnique({ where: { accountId } });
    return { accountId, customerId: record?.customerId ?? null };
  }

  /** A step that fails does not keep the others from running. */
  private async runSteps(accountId: string): Promise<void> {
    const customer = await this.customerOf(accountId);
    await tryEach(this.steps, (step) => step(customer));
    await this.database.prisma.$executeRaw`
      UPDATE stripe_customers SET history_sequence = event_sequence FROM accounts
      WHERE account_id = ${accountId}::uuid AND id = account_id
        AND customer_id = ${customer.customerId} AND history_sequence = ${HISTORY_PENDING}`;
  }
}

function lockOf(accountId: string): string {
  return `customer-sync:${accountId}`;
}
