import { Injectable } from '@nestjs/common';
import { gatherReads } from '../platform/batcher.js';
import { Clock } from '../platform/clock.js';
import { Broadcast } from '../platform/database/broadcast.js';
import { Database } from '../platform/database/database.js';
import type { Caller } from '../platform/http/call.js';
import { hashOf } from './key-secrets.js';

export const KEYS_TOPIC = 'api_keys';
export const ALL_PRODUCTS = '*';

interface LiveKey {
  caller: Caller;
  expiresAtMs: number;
}

interface KeyRow {
  id: string;
  secret_hash: string;
  is_admin: boolean;
  products: string[];
  allow_debt: boolean;
  expires_at: Date | null;
}

const FIND_SQL = `
  SELECT id, secret_hash, is_admin, products, allow_debt, expires_at
  FROM api_keys WHERE secret_hash = ANY ($1) AND revoked_at IS NULL`;

/** Tells whose key a secret is. A valid key is remembered until any key changes, and for five seconds at most. */
@Injectable()
export class ApiKeys {
  private remembered = new Map<string, LiveKey>();
  private readonly reads = gatherReads((hashes: string[]) => this.findAll(hashes));

  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    broadcast: Broadcast,
  ) {
    // A new map, so that a lookup which began before the change cannot leave its result in it.
    broadcast.on(KEYS_TOPIC, () => void (this.remembered = new Map()));
  }

  async authenticate(secret: string, deadlineMs?: number): Promise<Caller | null> {
    const { remembered } = this;
    const secretHash = hashOf(secret);
    const key = remembered.get(secretHash) ?? (await this.reads.submit(secretHash, deadlineMs));
    if (!key || key.expiresAtMs <= this.clock.nowMs()) return null;
    remembered.set(secretHash, key);
    return key.caller;
  }

  private async findAll(hashes: string[]): Promise<(LiveKey | undefined)[]> {
    const { rows } = await this.database.hotPool.query<KeyRow>(FIND_SQL, [[...new Set(hashes)]]);
    const found = new Map(rows.map((row) => [row.secret_hash, toLiveKey(row)]));
    return hashes.map((secretHash) => found.get(secretHash));
  }
}

function toLiveKey({ id, is_admin: isAdmin, products, allow_debt: allowDebt, expires_at: end }: KeyRow): LiveKey {
  const speaksForAll = isAdmin || products.includes(ALL_PRODUCTS);
  return {
    caller: { kind: 'key', id, isAdmin, products: speaksForAll ? null : products, allowDebt },
    expiresAtMs: end?.getTime() ?? Infinity,
  };
}
