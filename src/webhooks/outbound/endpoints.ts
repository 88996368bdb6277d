import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Catalogs } from '../../catalog/catalogs.js';
import { productOf } from '../../catalog/lookups.js';
import type { WebhookEndpoint } from '../../generated/prisma/client.js';
import { Clock, SECOND_MS } from '../../platform/clock.js';
import { Config } from '../../platform/config/config.js';
import { Database, type Transaction } from '../../platform/database/database.js';
import { invalid, notFound } from '../../platform/errors.js';
import { readPage, type Page, type PageRequest } from '../../platform/http/paging.js';
import { urlFault, type AddressPolicy } from './address-guard.js';
import { retiredSecrets } from './endpoint-secrets.js';
import * as dto from './endpoints.dto.js';
import { newSigningSecret } from './signed-post.js';

@Injectable()
export class Endpoints {
  readonly policy: AddressPolicy;

  constructor(
    private readonly database: Database,
    private readonly catalogs: Catalogs,
    private readonly clock: Clock,
    { mode, settings }: Config,
  ) {
    this.policy = { isSandbox: mode === 'sandbox', privateHosts: settings.WEBHOOK_PRIVATE_HOSTS };
  }

  async create({ url, events = [], products = [], description }: dto.EndpointRequest): Promise<dto.EndpointWithSecret> {
    this.requireValid({ url, products });
    const { event, webhookEndpoint } = this.database.prisma;
    const afterEvent = (await event.aggregate({ _max: { position: true } }))._max.position ?? 0n;
    const [secret, createdAt] = [newSigningSecret(), this.clock.now()];
    const data = { id: randomUUID(), url, events, products, description, secret, afterEvent, createdAt };
    return { ...dto.presentEndpoint(await webhookEndpoint.create({ data })), secret };
  }

  list(page: PageRequest): Promise<Page<dto.EndpointAnswer>> {
    const { webhookEndpoint: table } = this.database.prisma;
    return readPage(
      page,
      (position, take) => table.findMany({ where: { position }, orderBy: { position: 'desc' }, take }),
      (endpoint) => endpoint.position,
      dto.presentEndpoint,
    );
  }

  async find(id: string, reader: Transaction = this.database.prisma): Promise<WebhookEndpoint> {
    const endpoint = await reader.webhookEndpoint.findUnique({ where: { id } });
    if (!endpoint) throw notFound('webhook endpoint');
    return endpoint;
  }

  change(id: string, { enabled, ...terms }: dto.EndpointChange): Promise<dto.EndpointAnswer> {
    this.requireValid(terms);
    return this.locked(id, async (tx, before) => {
      if (enabled === false) await this.disable(tx, id, 'operator');
      // Another address, or another chance, starts without a history of failures.
      const isFresh = (enabled === true && before.disabledAt !== null) || (terms.url ?? before.url) !== before.url;
      const data = {
        ...terms,
        ...(isFresh && { failingSince: null }),
        ...(enabled && { disabledAt: null, disabledReason: null }),
      };
      return dto.presentEndpoint(await tx.webhookEndpoint.update({ where: { id }, data }));
    });
  }

  rotate(id: string, overlapSeconds: number): Promise<dto.EndpointWithSecret> {
    return this.locked(id, async (tx, endpoint) => {
      const secret = newSigningSecret();
      const oldSecrets = retiredSecrets(endpoint, this.clock.nowMs(), overlapSeconds * SECOND_MS);
      await tx.webhookEndpoint.update({ where: { id }, data: { secret, oldSecrets } });
      return { ...dto.presentEndpoint(endpoint), secret };
    });
  }

  /** Its deliveries go with it. */
  remove(id: string): Promise<dto.EndpointAnswer> {
    return this.locked(id, async (tx) => dto.presentEndpoint(await tx.webhookEndpoint.delete({ where: { id } })));
  }

  async disable(tx: Transaction, id: string, disabledReason: dto.DisabledReason): Promise<void> {
    const data = { disabledAt: this.clock.now(), disabledReason };
    await tx.webhookEndpoint.updateMany({ where: { id, disabledAt: null }, data });
    await tx.webhookDelivery.updateMany({
      where: { endpointId: id, dueAt: { not: null } },
      data: { status: 'failed', dueAt: null },
    });
  }

  /** An endpoint is locked before any of its deliveries, so that two writers never wait for each other. */
  locked<Result>(id: string, work: (tx: Transaction, endpoint: WebhookEndpoint) => Promise<Result>): Promise<Result> {
    return this.database.transaction(async (tx) => {
      await tx.$executeRaw`SELECT FROM webhook_endpoints WHERE id = ${id}::uuid FOR NO KEY UPDATE`;
      return work(tx, await this.find(id, tx));
    });
  }

  private requireValid({ url, products = [] }: { url?: string; products?: string[] }): void {
    const fault = url && urlFault(new URL(url), this.policy);
    if (fault) throw invalid('url', fault);
    for (const product of products) productOf(this.catalogs.current, product, 'products');
  }
}
