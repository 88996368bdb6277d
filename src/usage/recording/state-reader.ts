import { Injectable } from '@nestjs/common';
import { gatherReads } from '../../platform/batcher.js';
import { Clock } from '../../platform/clock.js';
import { hasExpiryDue, type AccountState } from '../metering/account-state.js';
import type { StateRequest } from './state-query.js';
import { UsageRecorder } from './usage-recorder.js';
import { UsageStore } from './usage.store.js';

/** Reads accounts for checks. Those that wait together share a query, and none joins one that has begun. */
@Injectable()
export class StateReader {
  private readonly reads = gatherReads('checks', (requests: StateRequest[]) => this.store.read(requests));

  constructor(
    private readonly store: UsageStore,
    private readonly recorder: UsageRecorder,
    private readonly clock: Clock,
  ) {}

  /** With the present period of one product, or of all. The state is the caller's own. */
  async of(accountId: string, product: string | null, deadlineMs: number): Promise<AccountState> {
    for (;;) {
      const state = await this.reads.submit({ accountId, product, sinceMs: this.clock.nowMs() }, deadlineMs);
      if (!hasExpiryDue(state, this.clock.nowMs())) return state;
      await this.recorder.expireGrants(accountId);
    }
  }
}
