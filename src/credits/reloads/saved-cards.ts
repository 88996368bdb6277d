import { Injectable } from '@nestjs/common';
import { ChargeProvider } from '../../payments/charge-provider.js';
import { InvoiceProvider } from '../../payments/invoice-provider.js';
import { Database } from '../../platform/database/database.js';

export interface SavedCard {
  customerId: string;
  paymentMethodId: string;
}

@Injectable()
export class SavedCards {
  constructor(
    private readonly database: Database,
    private readonly charges: ChargeProvider,
    private readonly invoices: InvoiceProvider,
  ) {}

  /** The customer's default, else that of the newest payment or subscription, if it has not been removed since. */
  async of(accountId: string): Promise<SavedCard | null> {
    const { prisma } = this.database;
    const customerId = (await prisma.stripeCustomer.findUnique({ where: { accountId } }))?.customerId;
    const saved = customerId ? await this.charges.savedMethods(customerId) : [];
    if (!customerId || saved.length === 0) return null;
    const used = await prisma.$queryRaw<{ id: string }[]>`
      SELECT id FROM (
        SELECT payment_method_id AS id, created_at AS used_at FROM checkouts
        WHERE account_id = ${accountId}::uuid AND status = 'completed'
        UNION ALL SELECT payment_method_id, started_at FROM subscriptions WHERE account_id = ${accountId}::uuid
      ) methods WHERE id = ANY (${saved}) ORDER BY used_at DESC LIMIT 1`;
    const paymentMethodId = (await this.invoices.defaultPaymentMethod(customerId)) ?? used[0]?.id;
    return paymentMethodId ? { customerId, paymentMethodId } : null;
  }
}
