import { Injectable } from '@nestjs/common';
import { Catalogs } from '../../catalog/catalogs.js';
import { Wallets } from '../../credits/wallets.js';
import { Batcher, type Ticket } from '../../platform/batcher.js';
import { Clock } from '../../platform/clock.js';
import { isDatabaseOutage } from '../../platform/database/outage.js';
import { AccountMeter } from '../metering/account-meter.js';
import { hasExpiryDue } from '../metering/account-state.js';
import { HoldKeeper } from '../holds/hold-keeper.js';
import type { Outcome, Report } from '../metering/report.js';
import { UsageStore, type IfLocked } from './usage.store.js';
import { wantedFor, type Work } from './work.js';

type WorkTicket = Ticket<Work, Outcome[]>;
type Line = Batcher<Work, Outcome[]>;

const LINE_SIZE = { maxBatch: 500, maxWaiting: 20_000 };
/** Each takes a connection while it waits for its lock. */
const MOST_SIDE_LINES = 4;
const RETRY_LOCK_MS = 10;

/**
 * Group commit: reports that arrive during a commit are loaded, decided and written together in the next.
 * An account that is locked elsewhere waits in a line of its own, so that it holds up no other.
 */
@Injectable()
export class UsageRecorder {
  private readonly mainLines = this.newLines('reports');
  // Apart, so that a single report never waits behind thousands.
  private readonly bulkLines = this.newLines('bulk_reports');
  private readonly sideLines = new Map<string, Line>();
  private readonly expiring = new Map<string, Promise<unknown>>();

  constructor(
    private readonly store: UsageStore,
    private readonly wallets: Wallets,
    private readonly catalogs: Catalogs,
    private readonly clock: Clock,
  ) {}

  /** Gives an outcome for each report, after the commit. With no reports, it only carries the gauges that are due. */
  record(accountId: string, reports: Report[], deadlineMs?: number): Promise<Outcome[]> {
    return this.lineOf(accountId).submit({ accountId, reports }, deadlineMs, Math.max(1, reports.length));
  }

  /** The same, for one account's part of a large request. */
  recordInBulk(accountId: string, reports: Report[], deadlineMs: number): Promise<Outcome[]> {
    return this.lineOf(accountId, this.bulkLines).submit({ accountId, reports }, deadlineMs, reports.length);
  }

  /** Enters the expiry of the account's grants. Callers that find it due together share one transaction. */
  expireGrants(accountId: string): Promise<unknown> {
    const expiry =
      this.expiring.get(accountId) ?? this.wallets.upToDate(accountId).finally(() => this.expiring.delete(accountId));
    this.expiring.set(accountId, expiry);
    return expiry;
  }

  /** Two, each for half of the accounts, so that one batch is decided while the other is written. */
  private newLines(name: string): [Line, Line] {
    const line = (): Line => new Batcher({ ...LINE_SIZE, name, run: (tickets) => this.run(tickets, 'skip') });
    return [line(), line()];
  }

  private lineOf(accountId: string, lines = this.mainLines): Line {
    return this.sideLines.get(accountId) ?? lines[parseInt(accountId.slice(-1), 16) < 8 ? 0 : 1];
  }

  private async run(tickets: WorkTicket[], ifLocked: IfLocked): Promise<void> {
    try {
      await this.commit(tickets, ifLocked);
    } catch (error) {
      // After an outage the commit may have happened. After any other fault it has not, and one report may be the cause.
      if (isDatabaseOutage(error) || tickets.length === 1) throw error;
      for (const ticket of tickets) await this.commit([ticket], ifLocked).catch((own: unknown) => ticket.reject(own));
    }
  }

  private async commit(tickets: WorkTicket[], ifLocked: IfLocked): Promise<void> {
    const outcomes = new Map<WorkTicket, Outcome[]>();
    const expired = new Set<string>();
    const works = tickets.map((ticket) => ticket.input);
    await this.store.transact(wantedFor(works, this.clock.nowMs()), ifLocked, (loaded) => {
      const nowMs = this.clock.nowMs();
      const meters = new Map<string, AccountMeter>();
      const keeper = new HoldKeeper(loaded.holds);
      for (const state of loaded.states) {
        if (hasExpiryDue(state, nowMs)) expired.add(state.id);
        else meters.set(state.id, new AccountMeter(state, this.catalogs, nowMs));
      }
      for (const ticket of tickets) {
        const meter = meters.get(ticket.input.accountId);
        // A caller that has been told 503 may rely on its report not being recorded later.
        if (!meter || ticket.answered) continue;
        outcomes.set(
          ticket,
          ticket.input.reports.map((report) => {
            const receipt = loaded.receipts.get(report);
            return report.hold ? keeper.act(meter, report, report.hold, receipt) : meter.record(report, receipt);
          }),
        );
      }
      return { meters: [...meters.values()], holds: [...keeper.changed.values()], nowMs };
    });

    for (const ticket of tickets) {
      const outcome = outcomes.get(ticket);
      if (outcome) ticket.resolve(outcome);
      else if (ticket.answered) continue;
      else if (expired.has(ticket.input.accountId)) this.retryAfterExpiry(ticket);
      else this.waitForLock(ticket);
    }
  }

  private retryAfterExpiry(ticket: WorkTicket): void {
    const { accountId } = ticket.input;
    this.expireGrants(accountId).then(
      () => this.lineOf(accountId).join(ticket),
      (error: unknown) => ticket.reject(error),
    );
  }

  private waitForLock(ticket: WorkTicket): void {
    const { accountId } = ticket.input;
    if (!this.sideLines.has(accountId) && this.sideLines.size < MOST_SIDE_LINES) {
      const run = (tickets: WorkTicket[]): Promise<void> => this.run(tickets, 'wait');
      const onIdle = (): boolean => this.sideLines.delete(accountId);
      this.sideLines.set(accountId, new Batcher({ ...LINE_SIZE, name: 'locked_reports', run, onIdle }));
    }
    const sideLine = this.sideLines.get(accountId);
    if (sideLine) sideLine.join(ticket);
    else setTimeout(() => this.lineOf(accountId).join(ticket), RETRY_LOCK_MS);
  }
}
