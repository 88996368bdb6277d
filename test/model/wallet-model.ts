import { min, sum, units } from './terms.js';

const DEFAULT_PRIORITY = 50;

/** An account's credits. Unlike the hub, it takes every charge from its grants at once. */
export class WalletModel {
  debt = 0n;
  /** In spending order. */
  grants = [];
  ledger = [];

  get balance() {
    return sum(this.grants.map((grant) => grant.remaining)) - this.debt;
  }

  add(kind, amount, { priority = DEFAULT_PRIORITY, expiresAt = Number.MAX_SAFE_INTEGER } = {}) {
    const repaid = min(this.debt, amount);
    this.debt -= repaid;
    const grant = { amount, remaining: amount - repaid, priority, expiresAt };
    this.grants.push(grant);
    // The sort is stable, which leaves the older of two equals first.
    this.grants.sort((a, b) => a.priority - b.priority || a.expiresAt - b.expiresAt);
    this.enter(kind, amount);
    return grant;
  }

  take(kind, amount, product?, firstFrom?) {
    let owed = amount;
    for (const grant of firstFrom ? [firstFrom, ...this.grants] : this.grants) {
      const taken = min(owed, grant.remaining);
      grant.remaining -= taken;
      owed -= taken;
    }
    this.debt += owed;
    this.enter(kind, -amount, product);
  }

  expire(now) {
    for (const grant of this.grants.filter(({ expiresAt }) => expiresAt <= now)) {
      this.grants.splice(this.grants.indexOf(grant), 1);
      this.enter('expiry', -grant.remaining);
    }
  }

  enter(kind, amount, product = null) {
    if (amount !== 0n) this.ledger.push({ kind, amount: units(amount), balanceAfter: units(this.balance), product });
  }

  credits(held) {
    const grants = this.grants
      .filter(({ remaining }) => remaining > 0n)
      .map(({ amount, remaining, priority }) => ({ amount: units(amount), remaining: units(remaining), priority }));
    return { balance: units(this.balance), available: units(this.balance - held), held: units(held), grants };
  }
}
