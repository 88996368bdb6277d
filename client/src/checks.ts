import { isOutage, type BillingError } from './errors.js';
import type { Entitlement } from './generated/api.js';
import type { Send } from './transport.js';
import type { Subject } from './types.js';

const MOST_SUBJECTS = 10_000;
const MOST_QUESTIONS = 20;

export interface Checked extends Omit<Entitlement, 'reason'> {
  reason: Entitlement['reason'] | 'service_unavailable';
  /** The hub did not answer. This is its last answer to the same question, or else a guess with empty maps. */
  degraded: boolean;
}

export interface CheckOptions {
  product: string;
  timeoutMs: number;
  cacheMs: number;
  failClosed: boolean;
}

interface Known {
  answer: Entitlement;
  freshUntilMs: number;
  /** How many changes there had been when it was asked for. */
  askedAt: number;
}

/** Asks the hub, and remembers its answers for the cache and for an outage. */
export class Checks {
  private readonly known = new Map<string, Map<string, Known>>();
  private changes = 0;
  /** The number of the latest change for each identifier, and of the latest that may be anyone's. */
  private readonly changedAt = new Map<string, number>();
  private allChangedAt = 0;

  constructor(
    private readonly send: Send,
    private readonly options: CheckOptions,
  ) {}

  async check({ live, ...input }: Subject & { live?: boolean }): Promise<Checked> {
    const { product, timeoutMs, cacheMs, failClosed } = this.options;
    const { feature, minPlan, usageType, quantity } = input as Record<string, unknown>;
    const [subject, question] = [keyOf(input), JSON.stringify([feature, minPlan, usageType, quantity])];
    const last = this.known.get(subject)?.get(question);
    if (last && !live && this.isFresh(last, input)) return { ...last.answer, degraded: false };
    const askedAt = this.changes;
    try {
      const answer = await this.send('POST /api/billing/entitlement', { product, ...input }, timeoutMs);
      const answers = this.known.get(subject) ?? new Map<string, Known>();
      remember(answers, question, { answer, freshUntilMs: Date.now() + cacheMs, askedAt }, MOST_QUESTIONS);
      remember(this.known, subject, answers, MOST_SUBJECTS);
      return { ...answer, degraded: false };
    } catch (error) {
      if (!isOutage(error)) throw error;
      // A rate limit is no leave to use more, or a user could earn a yes by asking too often.
      const isLimited = (error as BillingError).status === 429;
      const usable = isLimited && usageType && last?.answer.allowed ? undefined : last;
      return { ...(usable?.answer ?? guess(!failClosed && !isLimited)), degraded: true };
    }
  }

  /** Answers that share an identifier still serve in an outage, but not from the cache. With no identifier, all do. */
  outdate(subject: Subject): void {
    const names = namesOf(subject);
    this.changes++;
    for (const name of names) this.changedAt.set(name, this.changes);
    if (names.length > 0 && this.changedAt.size <= MOST_SUBJECTS) return;
    this.allChangedAt = this.changes;
    this.changedAt.clear();
  }

  private isFresh({ freshUntilMs, askedAt }: Known, subject: Subject): boolean {
    const changedAt = Math.max(this.allChangedAt, ...namesOf(subject).map((name) => this.changedAt.get(name) ?? 0));
    return Date.now() < freshUntilMs && changedAt <= askedAt;
  }
}

function namesOf({ userEmail, userId, orgId }: Subject): string[] {
  const given = [userEmail, userId, orgId === 'personal' ? null : orgId].filter(Boolean);
  return given.map((name) => String(name).normalize().toLowerCase());
}

function keyOf({ userEmail, userId, orgId }: Subject): string {
  return JSON.stringify([userEmail, userId, orgId]);
}

/** The entry that was set longest ago makes room. */
function remember<Value>(entries: Map<string, Value>, key: string, value: Value, most: number): void {
  entries.delete(key);
  entries.set(key, value);
  if (entries.size > most) entries.delete(entries.keys().next().value as string);
}

export function guess(allowed: boolean): Omit<Checked, 'degraded'> {
  return {
    allowed,
    hasAccess: allowed,
    reason: allowed ? null : 'service_unavailable',
    plan: null,
    rank: null,
    status: null,
    accessUntil: null,
    trialEnd: null,
    limits: {},
    usage: {},
    remaining: {},
    features: [],
    values: {},
    credits: { balance: 0, currency: '' },
    overageAllowed: allowed,
    overageRates: {},
  };
}
