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
  name: string;
  secret_hash: string;
  is_admin: boolean;
  products: string[];
  allow_debt: boolean;
  expires_at: Date | null;
}

const FIND_SQL = `
  SELECT id, name, secret_hash, is_admin, products, allow_debt, expires_at
  FROM api_keys WHERE secret_hash = ANY ($1) AND revoked_at IS NULL`;

/** Tells whose key a secret is. A valid key is remembered until any key changes, and for five seconds at most. */
@Injectable()
export class ApiKeys {
  private remembered = new Map<string, LiveKey>();
  private readonly reads = gatherReads('keys', (hashes: string[]) => this.findAll(hashes));

  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    broadcast: Broadcast,
  ) {
    // A new map, so that a lookup which began before the change cannot leave its result in it.
    broadcast.on(KEYS_TOPIC, () => void (this.remembered = new Map()));
  }

  authenticate(secret: string, deadlineMs?: number): Promise<Caller | null> {
    return this.byHash(hashOf(secret), deadlineMs);
  }

  async findLive(id: string): Promise<Caller | null> {
    const key = await this.database.prisma.apiKey.findUnique({ where: { id }, select: { secretHash: true } });
    return key && this.byHash(key.secretHash);
  }

  private async byHash(secretHash: string, deadlineMs?: number): Promise<Caller | null> {
    const { remembered } = this;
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

function toLiveKey(row: KeyRow): LiveKey {
  const { id, name, is_admin: isAdmin, products, allow_debt: allowDebt, expires_at: end } = row;
  const speaksForAll = isAdmin || products.includes(ALL_PRODUCTS);
  return {
    caller: { kind: 'key', id, name, isAdmin, products: speaksForAll ? null : products, allowDebt },
    expiresAtMs: end?.getTime() ?? Infinity,
  };
}
