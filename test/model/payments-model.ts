import { micros, periodAt, sum } from './terms.js';

/** An account's deposits and reloads, all paid by a card that never fails. */
export class PaymentsModel {
  /** Oldest first. */
  made = [];
  terms = { enabled: false };
  /** When the worker next looks whether to reload. */
  wantedAt = Infinity;

  constructor(readonly wallet) {}

  receive(kind, amount, month?) {
    this.made.push({ amount, month, refundable: amount, grant: this.wallet.add(kind, amount) });
  }

  deposit(amount) {
    this.receive('deposit', amount);
    this.wantedAt = Infinity;
  }

  save(terms) {
    this.terms = terms;
    this.wantedAt = terms.enabled && this.wantedAt < Infinity ? 0 : Infinity;
  }

  refund(payment, amount) {
    payment.refundable -= amount;
    this.wallet.take('refund', amount, null, payment.grant);
    this.save({ enabled: false });
  }

  get isLow() {
    return this.terms.enabled && this.wallet.balance < micros(this.terms.threshold);
  }

  noteCharge() {
    if (this.isLow && this.wantedAt === Infinity) this.wantedAt = 0;
  }

  /** The worker's part, which follows the request that asked for it. */
  reload(now) {
    if (this.wantedAt > now) return;
    const month = periodAt(now).start;
    const [amount, cap] = [micros(this.terms.amount), micros(this.terms.monthlyCap)];
    const reloaded = () => sum(this.made.filter((one) => one.month === month).map((one) => one.amount));
    while (this.isLow && reloaded() + amount <= cap) this.receive('auto_reload', amount, month);
    this.wantedAt = this.isLow ? periodAt(now).end + 60_000 : Infinity;
  }
}
