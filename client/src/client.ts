import { Checks, type Checked } from './checks.js';
import { Courier, type CourierOptions, type Flushed, type Tracked } from './courier.js';
import { isOutage, isRefusal, type BillingError } from './errors.js';
import type { UsageAnswer, UsageReport } from './generated/api.js';
import { mockFetch, type MockOptions } from './mock.js';
import type { Product } from './names.js';
import { memoryQueue, type QueuedReport, type ReportQueue } from './queue.js';
import { routeMethods, type RouteMethods } from './routes.js';
import { connect, type Fetch, type Send } from './transport.js';
import type { Input, Output, Subject } from './types.js';

/** The hub answers, if only with 503, within two seconds. */
const DEFAULT_TIMEOUT_MS = 2500;

export interface ClientOptions<Own extends Product = Product> extends Partial<
  Pick<CourierOptions, 'onRefused' | 'onError'>
> {
  /** Required, like `apiKey`, unless `mock` is set. */
  baseUrl?: string;
  apiKey?: string;
  product: Own;
  /** Where reports wait while the hub is away. In memory if left out. */
  queue?: ReportQueue;
  /** For checks, reports and holds. */
  timeoutMs?: number;
  /** While the hub is away, refuse what has no known answer. */
  failClosed?: boolean;
  /** How long a check's answer is reused. 0 if left out. */
  cacheMs?: number;
  /** False sends the queue only on `flush()`, for a runtime that stops after each request. */
  background?: boolean;
  /** Answer from memory, without a hub. */
  mock?: boolean | MockOptions;
  fetch?: Fetch;
  /** The clock that dates reports, for tests that move the sandbox's. */
  now?: () => Date;
}

export type CheckInput<Own extends Product = Product> = Input<'POST /api/billing/entitlement', Own> & {
  /** Ask the hub even if the cache has an answer. */
  live?: boolean;
};
export type ReportInput<Own extends Product = Product> = Input<'POST /api/billing/usage', Own>;
export type HoldInput<Own extends Product = Product> = Input<'POST /api/billing/holds', Own> &
  Pick<ReportInput, 'metadata'>;

/** With `degraded`, the hub was away: the usage is let through, and queued. */
export type Consumed = (UsageAnswer & { degraded: false }) | (Partial<UsageAnswer> & { degraded: true });

export interface HeldWork {
  /** Says what the work has used in all. Without it, the whole hold is settled. */
  used(quantity: number): void;
}

export interface BillingClient<Own extends Product = Product> extends RouteMethods<Own> {
  /** What may this user do? It changes nothing, and does not throw while the hub is away. */
  check(input: CheckInput<Own>): Promise<Checked>;
  /** Checks and consumes in one step, before the work. It throws the hub's refusal. */
  consume(input: ReportInput<Own>): Promise<Consumed>;
  /**
   * Reports what has already happened. It resolves once the report is sent or queued.
   * A wrong `apiKey` or `baseUrl` rejects with `queued: true`: the report is kept, so do not track it again.
   */
  track(input: ReportInput<Own>): Promise<Tracked>;
  /** Reserves usage, runs the work, and settles what it used. If the work throws, the hold is released. */
  withHold<Result>(input: HoldInput<Own>, work: (hold: HeldWork) => Result | Promise<Result>): Promise<Result>;
  /** Sends what is queued. */
  flush(): Promise<Flushed>;
}

export function createBillingClient<Own extends Product>(options: ClientOptions<Own>): BillingClient<Own> {
  const { product, timeoutMs = DEFAULT_TIMEOUT_MS, failClosed = false, cacheMs = 0, background = true } = options;
  const send = sendFor(options);
  const checks = new Checks(send, { product, timeoutMs, cacheMs, failClosed });
  const onError = options.onError ?? ((error) => console.error('billing-hub:', error));
  const onRefused = options.onRefused ?? ((_, error) => onError(error));
  const courier = new Courier(send, {
    queue: options.queue ?? memoryQueue(),
    timeoutMs,
    background,
    onRefused,
    onError,
    onTried: (report) => checks.outdate(report),
  });
  // An earlier process may have left reports behind.
  if (options.queue) courier.schedule();

  /** Fixes the key and the time first, so that every later try is the same report. */
  const entryOf = (input: object, more: object = {}): QueuedReport => {
    const report = JSON.parse(JSON.stringify({ product, ...input, ...more })) as UsageReport;
    report.idempotencyKey ??= crypto.randomUUID();
    report.timestamp ??= (options.now?.() ?? new Date()).toISOString();
    checks.outdate(report);
    return { id: crypto.randomUUID(), report };
  };
  // A rate limit is no leave to use more.
  const failsOpen = (error: unknown): error is BillingError =>
    isRefusal(error) && isOutage(error) && error.status !== 429 && !failClosed;

  const sendAndOutdate: Send = (route, input = {}, limitMs) =>
    send(route, input, limitMs).finally(() => {
      if (!/^POST \/api\/billing\/(usage|holds)/.test(route)) return;
      for (const subject of (input as { events?: Subject[] }).events ?? [input]) checks.outdate(subject);
    });

  /** A released hold cannot be settled. The next one's key is made from its id, so that every retry finds the same. */
  const placeHold = async (input: object): Promise<Output<'POST /api/billing/holds'>> => {
    const hold = await sendAndOutdate('POST /api/billing/holds', input, timeoutMs);
    return hold.status === 'released' ? placeHold({ ...input, idempotencyKey: `after ${hold.id}` }) : hold;
  };

  return {
    ...routeMethods(sendAndOutdate, product),
    check: (input) => checks.check(input),
    track: async (input) => courier.deliver(entryOf(input, { allowDebt: true })),
    flush: () => courier.flush(),

    async consume(input) {
      const { id, report } = entryOf(input);
      try {
        // It happens now, which the hub's clock knows best.
        return {
          ...(await sendAndOutdate('POST /api/billing/usage', { ...report, timestamp: input.timestamp }, timeoutMs)),
          degraded: false,
        };
      } catch (error) {
        if (!failsOpen(error)) throw error;
        await courier.keep({ id, report: { ...report, allowDebt: true } }, error);
        return { degraded: true };
      }
    },

    async withHold({ ttlSeconds, metadata, settlementKey, ...input }, work) {
      // Without a hold the work becomes a plain report. It has the settlement's key, so that only one of them counts.
      settlementKey ??= input.idempotencyKey;
      const entry = entryOf(input, { metadata, allowDebt: true, idempotencyKey: settlementKey });
      const hold = await placeHold({ product, ...input, ttlSeconds, settlementKey }).catch((error: unknown) =>
        failsOpen(error) ? undefined : Promise.reject(error as Error),
      );
      let result;
      try {
        result = await work({ used: (quantity) => void (entry.report.quantity = quantity) });
      } catch (error) {
        // A hold that cannot be released expires by itself.
        if (hold) await send('POST /api/billing/holds/{id}/release', { id: hold.id }, timeoutMs).catch(() => undefined);
        checks.outdate(input);
        throw error;
      }
      checks.outdate(input);
      // The work is done, and its result must reach the caller whatever becomes of the report.
      await courier.deliver({ ...entry, holdId: hold?.id }).catch(onError);
      return result;
    },
  };
}

function sendFor({ baseUrl, apiKey, product, mock, fetch }: ClientOptions): Send {
  if (mock)
    return connect({
      baseUrl: 'http://mock.invalid',
      headers: () => ({}),
      fetch: mockFetch(mock === true ? {} : mock),
    });
  const key = apiKey?.trim();
  const missing = Object.entries({ baseUrl, apiKey: key, product }).find(([, value]) => !value)?.[0];
  if (missing || !baseUrl || !key) throw new TypeError(`createBillingClient needs ${missing}.`);
  // Either would fail every request before it left, and pass for an outage.
  if (!/^https?:\/\//i.test(baseUrl)) throw new TypeError('baseUrl must start with http:// or https://.');
  if (!/^[!-~]+$/.test(key)) throw new TypeError('apiKey has characters that no key has.');
  return connect({ baseUrl, fetch, headers: () => ({ 'x-api-key': key }) });
}
