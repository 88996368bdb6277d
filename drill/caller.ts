import { setTimeout as pause } from 'node:timers/promises';
import { DEPOSITS, PRODUCT, RELOAD, type Meter } from './catalog.js';
import type { Findings } from './findings.js';
import type { Deposit, Grant, Hold, Journal, Receipt, Told, Usage } from './journal.js';
import type { Random } from './random.js';
import type { Answer, Request, Rig } from './rig/rig.js';
import { payment } from './scenes/stage.js';
import { PATIENCE_MS } from './waiting.js';

const GIVES_UP_PERCENT = 20;
const BATCH_SIZE = 5;
const HELD_MINUTES = 10;

type UsageBody = Receipt & { duplicate?: true; status?: number };

/** A product's backend. It does one thing at a time, and writes down what it is told. */
export class Caller {
  private count = 0;
  /** Whether the present action is repeated, under the same key, until its outcome is known. */
  private retries = true;

  constructor(
    private readonly name: string,
    private readonly random: Random,
    private readonly rig: Rig,
    private readonly journal: Journal,
    private readonly findings: Findings,
  ) {}

  async openAccount(email: string, reloads: boolean): Promise<void> {
    this.journal[reloads ? 'reloaders' : 'others'].push(email);
    await (reloads ? this.deposit(email, RELOAD.amount) : this.grant(email));
  }

  async run(stop: AbortSignal): Promise<void> {
    const { random, journal } = this;
    while (!stop.aborted) {
      this.retries = !random.percent(GIVES_UP_PERCENT);
      const roll = random.between(1, 100);
      if (roll <= 66) await this.report();
      else if (roll <= 84) await this.hold();
      else if (roll <= 92) await this.batch(random.percent(20));
      else if (roll <= 98) await this.grant(random.pick(journal.others));
      else await this.deposit(random.pick(journal.others), random.pick(DEPOSITS));
      await pause(random.between(50, 250));
    }
  }

  private async report(): Promise<void> {
    const usage = this.newUsage('calls', this.random.pick(this.journal.emails));
    const isKeyed = this.retries || this.random.percent(50);
    const body = { ...bodyOf(usage), idempotencyKey: isKeyed ? usage.id : undefined };
    await this.ask<UsageBody>({ path: '/api/billing/usage', body }, (answer, tries) => this.hear(usage, answer, tries));
  }

  private async batch(isStored: boolean): Promise<void> {
    const emails = Array.from({ length: BATCH_SIZE }, () => this.random.pick(this.journal.emails));
    const usages = emails.map((email) => this.newUsage('calls', email));
    const body = { events: usages.map(bodyOf), idempotencyKey: this.newId(), async: isStored };
    await this.ask<{ results?: UsageBody[] }>({ path: '/api/billing/usage/batch', body }, (answer, tries) => {
      const outcomes = usages.map((usage, index) => {
        const result = answer.body?.results?.[index];
        if (answer.status === 202) return (usage.told = 'done');
        const status = result ? (result.status ?? 200) : answer.status;
        return this.hear(usage, { status, body: result as UsageBody }, tries);
      });
      return outcomes.includes('unknown') ? 'unknown' : 'done';
    });
  }

  private async hold(): Promise<void> {
    const { random, journal } = this;
    const quantity = (HELD_MINUTES * 1e6 + journal.holds.length) / 1e6;
    const hold: Hold = { id: this.newId(), email: random.pick(journal.emails), quantity, told: 'unknown' };
    // Drawn now, so that the choices which follow do not depend on the answer.
    const [ending, used] = [random.between(1, 10), random.between(1, 12)];
    journal.holds.push(hold);
    const terms = { product: PRODUCT, usageType: 'minutes', quantity, idempotencyKey: hold.id };
    const placed = await this.ask<{ id: string }>({
      path: '/api/billing/holds',
      body: { userEmail: hold.email, ...terms },
    });
    hold.told = placed.told;
    if (placed.told !== 'done') return;
    hold.holdId = placed.body.id;
    const path = `/api/billing/holds/${hold.holdId}`;
    // One in ten is left to expire.
    if (ending <= 7) {
      const usage = (hold.settlement = this.newUsage('minutes', hold.email, used));
      const body = { quantity: used, metadata: { id: usage.id } };
      await this.ask<UsageBody>({ path: `${path}/settle`, body }, (answer, tries) => this.hear(usage, answer, tries));
    } else if (ending <= 9) hold.release = (await this.ask({ path: `${path}/release`, body: {} })).told;
  }

  private async grant(email: string): Promise<void> {
    const grant: Grant = { id: this.newId(), email, amount: this.random.between(1, 5), told: 'unknown' };
    this.journal.grants.push(grant);
    const body = { userEmail: email, amount: grant.amount, reason: grant.id, idempotencyKey: grant.id };
    grant.told = (await this.ask({ path: '/api/admin/credits', body })).told;
  }

  private async deposit(email: string, amount: number): Promise<void> {
    const id = this.newId();
    const body = { userEmail: email, amount, returnUrl: 'http://127.0.0.1/paid', idempotencyKey: id };
    const opened = await this.ask<{ checkoutUrl: string }>({ path: '/api/billing/credits/add', body });
    if (opened.told !== 'done') return;
    const paying = payment(opened.body.checkoutUrl);
    const deposit: Deposit = { id, email, amount, sessionId: paying.path.split('/').at(-1) ?? '', told: 'unknown' };
    this.journal.deposits.push(deposit);
    deposit.told = (await this.ask(paying)).told;
  }

  private async ask<Body>(
    request: Request,
    judge?: (answer: Answer<Body>, tries: number) => Told,
  ): Promise<{ told: Told; body: Body }> {
    const { requests } = this.journal;
    const giveUpAtMs = performance.now() + PATIENCE_MS;
    for (let tries = 1; ; tries++) {
      const answer = await this.rig.send<Body>(request);
      requests.sent++;
      if (answer.status === 0) requests.cut++;
      if (answer.status === 503) requests.unavailable++;
      const told = judge?.(answer, tries) ?? this.toldBy(answer, request.path);
      if (told !== 'unknown' || !this.retries) return { told, body: answer.body };
      if (performance.now() > giveUpAtMs) throw new Error(`${request.path} keeps answering ${answer.status}`);
      await pause(Math.min(20 * tries ** 2, 500));
    }
  }

  private toldBy({ status, body }: Answer<unknown>, what: string): Told {
    if (status === 200 || status === 201) return 'done';
    if (status === 402) return 'refused';
    this.findings.require(status === 0 || status === 503, `${what} got ${status}: ${JSON.stringify(body)}`);
    return 'unknown';
  }

  /** An item of a batch can be answered more than once. */
  private hear(usage: Usage, answer: Answer<UsageBody>, tries: number): Told {
    const told = this.toldBy(answer, usage.id);
    if (told !== 'done') {
      this.findings.require(told === 'unknown' || !usage.receipt, `${usage.id} was accepted, and then refused`);
      return usage.receipt ? 'done' : (usage.told = told);
    }
    const { newUsage, chargedCredits, duplicate } = answer.body;
    this.findings.require(!duplicate || tries > 1, `${usage.id} was called a duplicate at its first try`);
    if (usage.receipt)
      this.findings.same(`The second answer to ${usage.id}`, { newUsage, chargedCredits }, usage.receipt);
    else if (duplicate) this.journal.requests.foundDone++;
    usage.receipt = { newUsage, chargedCredits };
    return (usage.told = told);
  }

  private newUsage(meter: Meter, email: string, quantity = this.random.between(1, 50)): Usage {
    const usage: Usage = { id: this.newId(), email, meter, quantity, told: 'unknown' };
    this.journal.usages.push(usage);
    return usage;
  }

  private newId(): string {
    return `${this.name}-${++this.count}`;
  }
}

function bodyOf({ id, email, meter, quantity }: Usage): object {
  return { userEmail: email, product: PRODUCT, usageType: meter, quantity, metadata: { id } };
}
