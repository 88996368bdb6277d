import { hash, randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { ALL_PRODUCTS } from '../../auth/api-keys.js';
import { RateLimits } from '../../auth/rate-limits.js';
import { freshDeadline } from '../../platform/batcher.js';
import { Clock, isoTime, isoTimeOrNull, MINUTE_MS } from '../../platform/clock.js';
import { Database } from '../../platform/database/database.js';
import { derivedId } from '../../platform/derived-id.js';
import { invalid, notFound, Refusal, Unavailable } from '../../platform/errors.js';
import { speaksFor, type Caller, type RouteCall } from '../../platform/http/call.js';
import { RowQueues } from '../../platform/jobs/row-queues.js';
import { UsageBatches, type BatchCall } from './usage-batches.js';
import type { BatchAnswer, BatchRequest, StoredBatchAnswer } from '../usage.dto.js';

const TABLE = 'usage_batches';
/** For how long after its arrival a batch is run again for a fault of the hub's. It holds up the others meanwhile. */
const FAULT_PATIENCE_MS = 5 * MINUTE_MS;

type StoredRequest = Pick<BatchCall, 'input' | 'subjectName' | 'knownSubjects'>;

/**
 * Batches that are stored now and metered by the worker. Every report gets an idempotency key, so a job that runs again
 * counts nothing twice.
 */
@Injectable()
export class StoredBatches {
  constructor(
    private readonly database: Database,
    private readonly batches: UsageBatches,
    private readonly rateLimits: RateLimits,
    private readonly queues: RowQueues,
    private readonly clock: Clock,
  ) {
    // One at a time, so that batches are metered in the order of their arrival.
    queues.register({ table: TABLE, concurrency: 1, handle: (id) => this.meter(id) });
  }

  async store({ caller, input, subjectName }: RouteCall<BatchRequest>): Promise<{ batchId: string }> {
    // Its accounts are not known yet, so the key stands for them.
    await this.rateLimits.spend('usage', { accountId: caller.id, userId: null, membership: null });
    const products = [...(caller.products ?? [ALL_PRODUCTS])].sort();
    const id = input.idempotencyKey ? derivedId('batch', ...products, input.idempotencyKey) : randomUUID();
    const request = textOf({ input, subjectName });
    const requestHash = hash('sha256', request);
    const now = this.clock.now();
    const { usageBatch: table } = this.database.prisma;
    const data = { id, products, request, requestHash, size: input.events.length, receivedAt: now, dueAt: now };
    const { count } = await table.createMany({ data, skipDuplicates: true });
    if (count === 0 && (await table.count({ where: { id, requestHash } })) === 0) {
      throw new Refusal('idempotency_conflict', 'This idempotency key was used for another batch.');
    }
    this.queues.queueDue(TABLE);
    return { batchId: id };
  }

  /** Any key may read it that has all the products of the key which sent it. */
  async find(id: string, caller: Caller): Promise<StoredBatchAnswer> {
    const batch = await this.database.prisma.usageBatch.findUnique({ where: { id }, omit: { request: true } });
    if (!batch?.products.every((product) => speaksFor(caller, product))) throw notFound('batch');
    return {
      batchId: id,
      status: batch.results === null ? 'pending' : 'completed',
      size: batch.size,
      receivedAt: isoTime(batch.receivedAt),
      completedAt: isoTimeOrNull(batch.completedAt),
      results: JSON.parse(batch.results ?? 'null') as BatchAnswer['results'] | null,
    };
  }

  private async meter(id: string): Promise<void> {
    const { usageBatch: table } = this.database.prisma;
    const batch = await table.findUniqueOrThrow({ where: { id } });
    if (batch.request === null || batch.results !== null) return;
    const { input, subjectName, knownSubjects } = JSON.parse(batch.request) as StoredRequest;
    // It was accepted with the rights that its key had then.
    const products = batch.products.includes(ALL_PRODUCTS) ? null : batch.products;
    const caller: Caller = { kind: 'key', id, name: 'A stored batch', isAdmin: false, products, allowDebt: true };
    const keyed = { ...input, idempotencyKey: input.idempotencyKey ?? `batch ${id}` };
    const call: BatchCall = {
      input: keyed,
      subjectName,
      caller,
      deadlineMs: freshDeadline(),
      storedAtMs: batch.receivedAt.getTime(),
      knownSubjects,
      // A key is known only to the account that it was charged to, and a user's default account can change.
      keepSubjects: async (found) => {
        const request = textOf({ input, subjectName, knownSubjects: found });
        const { count } = await table.updateMany({ where: { id, request: batch.request }, data: { request } });
        if (count === 0) throw new Unavailable('Another worker is metering this batch.');
      },
    };
    const { results } = await this.batches.meter(call);
    const statuses = new Set(results.map((result) => (result.success ? 200 : result.status)));
    const isFaulty = statuses.has(500);
    if (statuses.has(503) || (isFaulty && batch.receivedAt > this.clock.after(-FAULT_PATIENCE_MS))) {
      throw new Unavailable('Part of a stored batch could not be metered yet.');
    }
    const data = { results: JSON.stringify(results), completedAt: this.clock.now(), dueAt: null };
    await table.updateMany({ where: { id, results: null }, data: isFaulty ? data : { ...data, request: null } });
  }
}

function textOf(request: StoredRequest): string {
  try {
    return JSON.stringify(request);
  } catch {
    throw invalid('events', 'is nested too deeply');
  }
}
