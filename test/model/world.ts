import { times } from '../support/hub.js';
import { AccountModel } from './account-model.js';
import { PRODUCTS } from './terms.js';

export const ACCOUNTS = 2;
const MINUTE_MS = 60_000;
const DAY_MS = 1440 * MINUTE_MS;

/**
 * One run's accounts, in the hub and in the model.
 * The hub's clock runs on between moves, so no two moments that matter may lie close: a move goes by whole days and
 * ten minutes, and a time in a request lies whole days and five minutes away.
 */
export class World {
  now;
  accounts;
  /** The writes that carried an idempotency key. */
  repeatable = [];

  constructor(
    readonly hub,
    /** Collects the kinds of answer, to show that the steps reach them all. */
    readonly seen,
  ) {
    this.accounts = Array.from({ length: ACCOUNTS }, () => ({ user: hub.newUser(), model: new AccountModel() }));
  }

  async start() {
    const hubNow = (await this.hub.settle()).getTime();
    this.now = hubNow - (hubNow % DAY_MS) + DAY_MS + 10 * MINUTE_MS;
    await this.hub.moveTo(new Date(this.now));
    return this;
  }

  async move(days) {
    const to = this.now - (this.now % MINUTE_MS) + days * DAY_MS + 10 * MINUTE_MS;
    await this.hub.moveTo(new Date(to));
    for (const { model } of this.accounts) model.passTime(this.now, to);
    this.now = to;
  }

  /** Lets the reloads happen that the last step asked for. */
  async reload() {
    if (this.accounts.some(({ model }) => model.payments.wantedAt <= this.now)) await this.hub.settle();
    for (const { model } of this.accounts) model.payments.reload(this.now);
  }

  inDays(days) {
    if (days === undefined) return undefined;
    return this.now - (this.now % MINUTE_MS) + days * DAY_MS + (days > 0 ? 5 : -5) * MINUTE_MS;
  }

  agree(actual, expected) {
    expect(actual).toMatchObject(expected);
    const { error, duplicate, recorded, chargedCredits, creditsRemaining } = expected.body ?? expected;
    const kinds = { duplicate, ignored: recorded === false && !duplicate, charged: chargedCredits > 0 };
    for (const [kind, applies] of Object.entries({ ...kinds, debt: creditsRemaining < 0, [error]: error })) {
      if (applies) this.seen.add(kind);
    }
  }

  async compareState({ user, model }) {
    const [limits, credits] = await Promise.all([
      times(PRODUCTS.length, (n) => user.limits(PRODUCTS[n])),
      user.credits(),
    ]);
    const ledger = await user.ledger();
    expect({ limits, credits, ledger }).toMatchObject(model.state(this.now));
    for (const { kind } of ledger) this.seen.add(kind);
  }
}
