import { Injectable } from '@nestjs/common';
import type { OverageBill } from '../../generated/prisma/client.js';
import { InvoiceProvider, type InvoiceState } from '../../payments/invoice-provider.js';
import { CLOCK_MARGIN_MS } from '../../payments/payment-provider.js';
import { roundedToMinorUnit } from '../../platform/money/currency.js';
import { Database } from '../../platform/database/database.js';

export function keyOf({ id, keyVersion }: OverageBill, step: string): string {
  return `overage:${id}:${keyVersion}:${step}`;
}

/** Makes a bill's invoice. Each step first looks at what Stripe has, so a run may die anywhere and keys may expire. */
@Injectable()
export class BillIssuer {
  constructor(
    private readonly database: Database,
    private readonly provider: InvoiceProvider,
  ) {}

  /** Gives the issued invoice, or null if its draft was deleted. Call it inside the customer's sync. */
  async issue(bill: OverageBill, customerId: string): Promise<InvoiceState | null> {
    const invoice = bill.invoiceId ? await this.provider.get(bill.invoiceId) : await this.draft(bill, customerId);
    if (invoice?.status !== 'draft') return invoice;
    await this.fill(bill, customerId, invoice);
    await this.provider.finalize(invoice.id, keyOf(bill, 'finalize'));
    return this.provider.get(invoice.id);
  }

  /** Only the draft whose id is stored is ever filled, so a second one that a failure leaves behind stays empty. */
  private async draft(bill: OverageBill, customerId: string): Promise<InvoiceState> {
    const { id, accountId, subscriptionId, currency, automaticTax, createdAt } = bill;
    const { overageBill: table } = this.database.prisma;
    const since = new Date(createdAt.getTime() - CLOCK_MARGIN_MS);
    const earlier = bill.customerId ? await this.provider.list(customerId, since) : [];
    await table.update({ where: { id }, data: { customerId } });
    const metadata = { kind: 'overage', account_id: accountId, subscription_id: subscriptionId, bill_id: id };
    const description = `Usage above the plan (subscription ${subscriptionId}, account ${accountId})`;
    const wanted = { customerId, currency, automaticTax, description, metadata };
    const invoice =
      earlier.find((found) => found.metadata.bill_id === id) ??
      (await this.provider.createDraft(wanted, keyOf(bill, 'create')));
    await table.update({ where: { id }, data: { invoiceId: invoice.id } });
    return invoice;
  }

  private async fill(bill: OverageBill, customerId: string, draft: InvoiceState): Promise<void> {
    const { accountId, id: billId, currency } = bill;
    const stored = await this.database.prisma.overageLine.findMany({
      where: { accountId, billId },
      orderBy: [{ product: 'asc' }, { meter: 'asc' }],
    });
    const lines = stored
      .map((line) => ({ ...line, amountMicros: roundedToMinorUnit(line.invoicedMicros, currency) }))
      .filter(({ amountMicros }) => amountMicros > 0n);
    for (const [index, { product, meter, description, amountMicros }] of lines.entries()) {
      if (draft.lines.some(({ metadata }) => metadata.product === product && metadata.meter === meter)) continue;
      const metadata = { account_id: accountId, bill_id: billId, product, meter };
      const line = { customerId, invoiceId: draft.id, currency, description, amountMicros, metadata };
      await this.provider.addLine(line, keyOf(bill, `line:${index}`));
    }
    // A request that Stripe answered with 500 can still take effect after its successor.
    const own = (await this.provider.get(draft.id))?.lines.filter(({ metadata }) => metadata.bill_id === billId);
    if (own?.length !== lines.length) {
      throw new Error(`The draft ${draft.id} must have ${lines.length} lines of overage. Correct it in Stripe.`);
    }
  }
}
