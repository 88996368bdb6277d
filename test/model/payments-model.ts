import { micros, periodAt, sum } from './terms.js';

/** An account's deposits and reloads, all paid by a card that never fails. */
export class PaymentsModel {
  /** Oldest first. */
  made = [];
  terms = { enabled: false };
  isReloadWanted = false;

  constructor(readonly wallet) {}

  receive(kind, amount, month?) {
    this.made.push({ amount, month, refundable: amount, grant: this.wallet.add(kind, amount) });
  }

  refund(payment, amount) {
    payment.refundable -= amount;
    this.wallet.take('refund', amount, null, payment.grant);
    this.terms = { enabled: false };
  }

  get isLow() {
    return this.terms.enabled && this.wallet.balance < micros(this.terms.threshold);
  }

  noteCharge() {
    this.isReloadWanted ||= this.isLow;
  }

  /** The worker's part, which follows the request that asked for it. */
  reload(now) {
    if (!this.isReloadWanted) return;
    this.isReloadWanted = false;
    const month = periodAt(now).start;
    const [amount, cap] = [micros(this.terms.amount), micros(this.terms.monthlyCap)];
    const reloaded = () => sum(this.made.filter((one) => one.month === month).map((one) => one.amount));
    while (this.isLow && reloaded() + amount <= cap) this.receive('auto_reload', amount, month);
  }
}
