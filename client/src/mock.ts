// A hub in memory, for development. It knows checks, reports, holds and what a usage page reads. It prices nothing.
import { guess } from './checks.js';
import type { Fetch } from './transport.js';

export interface MockOptions {
  plan?: string;
  /** If left out, every feature. */
  features?: string[];
  /** Hard limits, by the `usageType` that you report. Any other has none. */
  limits?: Record<string, number>;
  values?: Record<string, string | number | boolean>;
  balance?: number;
}

interface Call {
  userEmail?: string;
  userId?: string;
  orgId?: string;
  feature?: string;
  usageType?: string;
  quantity?: number;
  set?: boolean;
  allowDebt?: boolean;
  idempotencyKey?: string;
  settlementKey?: string;
  events?: Call[];
}

const OVER_LIMIT = { error: 'limit_exceeded', message: "This would pass the mock's limit.", upgradeUrl: '#' };

export function mockFetch({ plan = 'mock', features, limits = {}, values = {}, balance = 100 }: MockOptions): Fetch {
  const accounts = new Map<string | undefined, Record<string, number>>();
  const receipts = new Map<string, object>();
  const holds = new Map<string, Call>();

  const usageOf = ({ orgId, userId, userEmail }: Call): Record<string, number> => {
    const name = orgId ?? userEmail ?? userId;
    if (!accounts.has(name)) accounts.set(name, Object.fromEntries(Object.keys(limits).map((type) => [type, 0])));
    return accounts.get(name) ?? {};
  };
  const left = (type: string, used: number): number =>
    type in limits ? Math.max(0, (limits[type] ?? 0) - used) : Number.MAX_SAFE_INTEGER;
  const totalOf = (call: Call): number =>
    Math.max(0, (call.set ? 0 : (usageOf(call)[call.usageType ?? ''] ?? 0)) + Number(call.quantity ?? 1));
  const fits = (call: Call): boolean => totalOf(call) <= (limits[call.usageType ?? ''] ?? Infinity);
  const each = <Value>(call: Call, read: (type: string, used: number) => Value): Record<string, Value> =>
    Object.fromEntries(Object.entries(usageOf(call)).map(([type, used]) => [type, read(type, used)]));

  const report = (call: Call): object => {
    const { usageType = '', idempotencyKey = crypto.randomUUID() } = call;
    const key = JSON.stringify([call.orgId ?? call.userEmail ?? call.userId, usageType, idempotencyKey]);
    if (receipts.has(key)) return { ...receipts.get(key), recorded: false, duplicate: true };
    const isOverage = !fits(call);
    if (isOverage && !call.allowDebt) return { ...OVER_LIMIT, success: false, status: 402 };
    const newUsage = (usageOf(call)[usageType] = totalOf(call));
    const standing = { newUsage, limit: limits[usageType] ?? -1, remaining: left(usageType, newUsage), isOverage };
    const receipt = { success: true, recorded: true, ...standing, chargedCredits: 0, creditsRemaining: balance };
    receipts.set(key, receipt);
    return receipt;
  };

  const credits = { balance, currency: 'usd', autoReload: { enabled: false, threshold: null, amount: null } };
  const routes: Record<string, (call: Call, id: string) => object> = {
    entitlement(call) {
      const lacks = call.feature && features && !features.includes(call.feature);
      const reason = lacks ? 'feature_not_in_plan' : call.usageType && !fits(call) ? 'limit_exceeded' : null;
      const maps = {
        limits: each(call, (type) => limits[type] ?? -1),
        usage: usageOf(call),
        remaining: each(call, left),
      };
      return {
        ...guess(true),
        ...maps,
        plan,
        status: 'active',
        allowed: !reason,
        reason,
        features: features ?? [],
        values,
        credits,
      };
    },
    limits: (call) => ({
      plan,
      billingPeriod: { start: new Date().toISOString(), end: new Date(Date.now() + 30 * 86_400_000).toISOString() },
      limits: each(call, (type, used) => ({ included: limits[type] ?? -1, used, remaining: left(type, used) })),
      overageThisPeriod: { creditsUsed: 0 },
      accruedThisPeriod: 0,
      credits,
    }),
    credits: () => ({ ...credits, held: 0, available: balance, grants: [], spendCap: null, spentThisMonth: 0 }),
    subscriptions: () => ({ data: [], nextCursor: null }),
    usage: report,
    batch: ({ events = [] }) => ({ results: events.map(report) }),
    holds(call) {
      const id = crypto.randomUUID();
      holds.set(id, call);
      return fits(call) ? { id, status: 'open', expiresAt: new Date(Date.now() + 900_000).toISOString() } : OVER_LIMIT;
    },
    settle: ({ quantity }, id) =>
      report({ ...holds.get(id), quantity, allowDebt: true, idempotencyKey: holds.get(id)?.settlementKey ?? id }),
    release: (_, id) => report({ ...holds.get(id), quantity: 0, allowDebt: true, idempotencyKey: id }),
  };

  return (address, { body, method }) => {
    const url = new URL(address);
    const [name = '', id = ''] = url.pathname.split('/').reverse();
    const call = (typeof body === 'string' ? JSON.parse(body) : Object.fromEntries(url.searchParams)) as Call;
    const answer = method === 'GET' && name === 'usage' ? undefined : routes[name]?.(call, id);
    const missing = { error: 'not_found', message: `The mock has no ${url.pathname}. Use the sandbox for it.` };
    return Promise.resolve(Response.json(answer ?? missing, { status: !answer ? 404 : 'error' in answer ? 402 : 200 }));
  };
}
