import { Injectable } from '@nestjs/common';
import { getUnixTime } from 'date-fns/getUnixTime';
import type Stripe from 'stripe';
import { fromMinorUnits, toMinorUnits } from '../../platform/money/currency.js';
import { InvoiceProvider } from '../invoice-provider.js';
import type {
  ChargeOutcome,
  InvoiceState,
  NewInvoice,
  NewLine,
  PaymentTotals,
  RefundState,
} from '../invoice-provider.js';
import { CustomerGone } from '../payment-provider.js';
import { noneIfGone, StripeClient, StripeRefusal } from './stripe-client.js';
import { invoiceStateOf, paymentIdOf, refundStateOf } from './stripe-invoice-state.js';
import { ALL, idOf, PAGE } from './stripe-values.js';

@Injectable()
export class StripeInvoices extends InvoiceProvider {
  constructor(private readonly stripe: StripeClient) {
    super();
  }

  async list(customer: string, since: Date | undefined): Promise<InvoiceState[]> {
    const params = { customer, created: since && { gte: getUnixTime(since) }, expand: ['data.payments'], ...PAGE };
    const found = await this.stripe.call((api) => api.invoices.list(params).autoPagingToArray(ALL)).catch(noneIfGone);
    const states = [];
    for (const invoice of found.reverse()) states.push(await this.stateOf(invoice));
    return states;
  }

  async get(id: string): Promise<InvoiceState | null> {
    const invoice = await this.stripe
      .call((api) => api.invoices.retrieve(id, { expand: ['payments'] }))
      .catch((error: unknown) => {
        if (error instanceof StripeRefusal && error.code === 'resource_missing') return null;
        throw error;
      });
    return invoice && this.stateOf(invoice);
  }

  async createDraft(invoice: NewInvoice, idempotencyKey: string): Promise<InvoiceState> {
    const { customerId: customer, currency, description, metadata, automaticTax } = invoice;
    const params: Stripe.InvoiceCreateParams = {
      customer,
      currency,
      description,
      metadata,
      collection_method: 'charge_automatically',
      pending_invoice_items_behavior: 'exclude',
      auto_advance: false,
      ...(automaticTax && { automatic_tax: { enabled: true } }),
    };
    return this.stateOf(await this.stripe.call((api) => api.invoices.create(params, { idempotencyKey })));
  }

  async addLine(line: NewLine, idempotencyKey: string): Promise<void> {
    const { customerId: customer, invoiceId: invoice, currency, description, metadata, amountMicros } = line;
    const params = { customer, invoice, currency, description, metadata, amount: toMinorUnits(amountMicros, currency) };
    await this.stripe.call((api) => api.invoiceItems.create(params, { idempotencyKey }));
  }

  async finalize(id: string, idempotencyKey: string): Promise<void> {
    await this.stripe.call((api) => api.invoices.finalizeInvoice(id, { auto_advance: false }, { idempotencyKey }));
  }

  async charge(id: string, paymentMethodId: string, idempotencyKey: string): Promise<ChargeOutcome> {
    const params = { payment_method: paymentMethodId, off_session: true };
    try {
      await this.stripe.call((api) => api.invoices.pay(id, params, { idempotencyKey }));
      return 'accepted';
    } catch (error) {
      if (error instanceof StripeRefusal) return error.isDecline ? 'declined' : 'refused';
      if (error instanceof CustomerGone) return 'refused';
      throw error;
    }
  }

  async defaultPaymentMethod(customerId: string): Promise<string | null> {
    const customer = await this.stripe.call((api) => api.customers.retrieve(customerId));
    return customer.deleted ? null : idOf(customer.invoice_settings.default_payment_method);
  }

  async paymentTotals(customer: string): Promise<PaymentTotals[]> {
    const charges = await this.stripe
      .call(async (api) => (await api.charges.list({ customer, ...PAGE })).data)
      .catch(noneIfGone);
    return charges.flatMap(({ status, payment_intent: payment, amount_refunded: refunded, currency, disputed }) =>
      payment && status !== 'failed'
        ? { paymentId: idOf(payment), refundedMicros: fromMinorUnits(refunded, currency), isDisputed: disputed }
        : [],
    );
  }

  async refundsOf(paymentId: string): Promise<RefundState[]> {
    const params = { payment_intent: paymentId, ...PAGE };
    const refunds = await this.stripe.call((api) => api.refunds.list(params).autoPagingToArray(ALL));
    return refunds.reverse().map((refund) => refundStateOf(refund, paymentId));
  }

  private async stateOf(invoice: Stripe.Invoice): Promise<InvoiceState> {
    const lines = invoice.lines.has_more
      ? await this.stripe.call((api) => api.invoices.listLineItems(invoice.id, PAGE).autoPagingToArray(ALL))
      : invoice.lines.data;
    const paymentId = invoice.status === 'open' ? paymentIdOf(invoice) : null;
    const payment = paymentId ? await this.stripe.call((api) => api.paymentIntents.retrieve(paymentId)) : null;
    return invoiceStateOf(invoice, lines, payment);
  }
}
