import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Catalogs } from '../catalog/catalogs.js';
import { productOf } from '../catalog/lookups.js';
import type { ApiKey } from '../generated/prisma/client.js';
import { Clock, SECOND_MS } from '../platform/clock.js';
import { Config } from '../platform/config/config.js';
import { Broadcast } from '../platform/database/broadcast.js';
import { Database, type Transaction } from '../platform/database/database.js';
import { invalid, notFound, Refusal } from '../platform/errors.js';
import { readPage, type Page, type PageRequest } from '../platform/http/paging.js';
import { ALL_PRODUCTS, KEYS_TOPIC } from './api-keys.js';
import { hashOf, hintOf, isForOtherMode, keyPrefix, newSecret } from './key-secrets.js';
import { presentKey, type IssuedKeyAnswer, type KeyAnswer, type KeyRequest } from './keys.dto.js';

export type KeyTerms = Pick<ApiKey, 'name' | 'isAdmin' | 'products' | 'allowDebt' | 'origin'>;

const SHORTEST_ADMIN_KEY = 24;

/** Issues, rotates and revokes API keys. Only a secret's hash is stored. */
@Injectable()
export class KeyIssuer {
  constructor(
    private readonly database: Database,
    private readonly catalogs: Catalogs,
    private readonly broadcast: Broadcast,
    private readonly config: Config,
    private readonly clock: Clock,
  ) {}

  async issue({ name, admin = false, products = [], allowDebt = false, key }: KeyRequest): Promise<IssuedKeyAnswer> {
    const { mode } = this.config;
    const secret = key ?? newSecret(mode);
    if (isForOtherMode(secret, mode)) throw invalid('key', `is marked for another kind of hub than ${keyPrefix(mode)}`);
    if (admin && secret.length < SHORTEST_ADMIN_KEY) {
      throw invalid('key', `must have at least ${SHORTEST_ADMIN_KEY} characters on an admin key`);
    }
    const known = products.map((product) =>
      product === ALL_PRODUCTS ? product : productOf(this.catalogs.current, product, 'products').key,
    );
    const terms = { name, isAdmin: admin, products: [...new Set(known)], allowDebt, origin: 'issued' };
    return this.insertNew(this.database.prisma, secret, terms);
  }

  list(page: PageRequest): Promise<Page<KeyAnswer>> {
    const { apiKey } = this.database.prisma;
    return readPage(
      page,
      (position, take) => apiKey.findMany({ where: { position }, orderBy: { position: 'desc' }, take }),
      (key) => key.position,
      presentKey,
    );
  }

  /** The successor has the same rights and an id of its own, so either can be revoked alone. */
  async rotate(id: string, overlapSeconds: number): Promise<IssuedKeyAnswer> {
    const successor = await this.database.transaction(async (tx) => {
      const { name, isAdmin, products, allowDebt } = await this.find(tx, id);
      const { count } = await tx.apiKey.updateMany({
        where: { id, revokedAt: null, expiresAt: null },
        data: { expiresAt: this.clock.after(overlapSeconds * SECOND_MS) },
      });
      if (count === 0) throw new Refusal('conflict', 'This key has been rotated or revoked already.');
      return this.insertNew(tx, newSecret(this.config.mode), { name, isAdmin, products, allowDebt, origin: 'issued' });
    });
    await this.broadcast.announce(KEYS_TOPIC);
    return successor;
  }

  async revoke(id: string): Promise<KeyAnswer> {
    await this.revokeAll({ id });
    return presentKey(await this.find(this.database.prisma, id));
  }

  /** Stores a secret that the hub was given at its start. One that has been revoked stays revoked. */
  async adopt(secret: string, terms: KeyTerms): Promise<ApiKey> {
    const { prisma } = this.database;
    return (
      (await this.insert(prisma, secret, terms)) ??
      prisma.apiKey.findUniqueOrThrow({ where: { secretHash: hashOf(secret) } })
    );
  }

  async revokeAll(where: { id: string | { not: string }; origin?: string }): Promise<void> {
    const data = { revokedAt: this.clock.now() };
    const { count } = await this.database.prisma.apiKey.updateMany({ where: { ...where, revokedAt: null }, data });
    if (count > 0) await this.broadcast.announce(KEYS_TOPIC);
  }

  private async find(tx: Transaction, id: string): Promise<ApiKey> {
    const key = await tx.apiKey.findUnique({ where: { id } });
    if (!key) throw notFound('key');
    return key;
  }

  private async insertNew(tx: Transaction, secret: string, terms: KeyTerms): Promise<IssuedKeyAnswer> {
    const created = await this.insert(tx, secret, terms);
    if (!created) throw new Refusal('conflict', 'Another key has or had this secret.');
    return { ...presentKey(created), key: secret };
  }

  private async insert(tx: Transaction, secret: string, terms: KeyTerms): Promise<ApiKey | undefined> {
    const data = { id: randomUUID(), secretHash: hashOf(secret), hint: hintOf(secret), createdAt: this.clock.now() };
    return (await tx.apiKey.createManyAndReturn({ data: { ...data, ...terms }, skipDuplicates: true }))[0];
  }
}
