import { isOutage } from './errors.js';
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
}

/** Asks the hub, and remembers its answers for the cache and for an outage. */
export class Checks {
  private readonly known = new Map<string, Map<string, Known>>();

  constructor(
    private readonly send: Send,
    private readonly options: CheckOptions,
  ) {}

  async check({ live, ...input }: Subject & { live?: boolean }): Promise<Checked> {
    const { product, timeoutMs, cacheMs, failClosed } = this.options;
    const { feature, minPlan, usageType, quantity } = input as Record<string, unknown>;
    const [subject, question] = [keyOf(input), JSON.stringify([feature, minPlan, usageType, quantity])];
    const last = this.known.get(subject)?.get(question);
    if (last && !live && Date.now() < last.freshUntilMs) return { ...last.answer, degraded: false };
    try {
      const answer = await this.send('POST /api/billing/entitlement', { product, ...input }, timeoutMs);
      const answers = this.known.get(subject) ?? new Map<string, Known>();
      remember(answers, question, { answer, freshUntilMs: Date.now() + cacheMs }, MOST_QUESTIONS);
      remember(this.known, subject, answers, MOST_SUBJECTS);
      return { ...answer, degraded: false };
    } catch (error) {
      if (!isOutage(error)) throw error;
      return { ...(last?.answer ?? guess(!failClosed)), degraded: true };
    }
  }

  /** After a report, the subject's answers still serve in an outage, but no longer from the cache. */
  outdate(subject: Subject): void {
    for (const known of this.known.get(keyOf(subject))?.values() ?? []) known.freshUntilMs = 0;
  }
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
    ...{
      allowed,
      hasAccess: allowed,
      reason: allowed ? null : 'service_unavailable',
      plan: null,
      rank: null,
      status: null,
    },
    ...{ accessUntil: null, trialEnd: null, limits: {}, usage: {}, remaining: {}, features: [], values: {} },
    ...{ credits: { balance: 0, currency: '' }, overageAllowed: allowed, overageRates: {} },
  };
}
