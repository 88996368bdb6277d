import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { getUnixTime } from 'date-fns/getUnixTime';
import type Stripe from 'stripe';
import { fromMinorUnits } from '../../platform/money/currency.js';
import { Refusal } from '../../platform/errors.js';
import { StripeClient, StripeRefusal } from './stripe-client.js';
import { phasesWith, repricedPhases } from './stripe-schedule.js';
import { EXPANSIONS, nextPhaseOf, subscriptionStateOf } from './stripe-subscription-state.js';
import { ALL, idOf, PAGE } from './stripe-values.js';
import {
  SubscriptionProvider,
  type ItemChange,
  type SubscriptionState,
  type Unpaid,
  type Upgrade,
} from '../subscription-provider.js';

type Api = Stripe['v1'];

@Injectable()
export class StripeSubscriptions extends SubscriptionProvider {
  constructor(private readonly stripe: StripeClient) {
    super();
  }

  async list(customer: string): Promise<SubscriptionState[]> {
    const params = { customer, status: 'all', ...PAGE, expand: EXPANSIONS.map((field) => `data.${field}`) };
    const found = await this.stripe.call((api) => api.subscriptions.list(params).autoPagingToArray(ALL));
    return Promise.all(found.reverse().map((subscription) => this.stateOf(subscription)));
  }

  async get(id: string): Promise<SubscriptionState> {
    return this.stateOf(await this.stripe.call((api) => api.subscriptions.retrieve(id, { expand: EXPANSIONS })));
  }

  async preview({ id }: SubscriptionState, upgrade: Upgrade): Promise<bigint> {
    const params = { subscription: id, subscription_details: upgradeParams(upgrade) };
    const invoice = await this.write((api, options) => api.invoices.createPreview(params, options));
    return fromMinorUnits(invoice.amount_due, invoice.currency);
  }

  async upgrade({ id }: SubscriptionState, upgrade: Upgrade): Promise<Unpaid | null> {
    const params = { ...upgradeParams(upgrade), payment_behavior: 'pending_if_incomplete' };
    const updated = await this.write((api, options) => api.subscriptions.update(id, params, options));
    return updated.pending_update ? this.whyUnpaid(updated) : null;
  }

  async switchPrice({ id }: SubscriptionState, change: ItemChange): Promise<void> {
    const params = { items: itemParams(change), proration_behavior: 'none' };
    await this.write((api, options) => api.subscriptions.update(id, params, options));
  }

  async switchScheduledPrices(scheduleId: string, change: ItemChange, next: ItemChange): Promise<void> {
    const schedule = await this.stripe.call((api) => api.subscriptionSchedules.retrieve(scheduleId));
    const params = { phases: repricedPhases(schedule, change, next), proration_behavior: 'none' };
    await this.write((api, options) => api.subscriptionSchedules.update(scheduleId, params, options));
  }

  async schedule({ id }: SubscriptionState, change: ItemChange): Promise<void> {
    const created = await this.write((api, options) =>
      api.subscriptionSchedules.create({ from_subscription: id }, options),
    );
    const [running] = created.phases;
    if (!running) throw new Error(`The schedule ${created.id} has no phase`);
    const params = { phases: phasesWith(running, change), end_behavior: 'release', proration_behavior: 'none' };
    await this.write((api, options) => api.subscriptionSchedules.update(created.id, params, options));
  }

  async releaseSchedule(scheduleId: string): Promise<void> {
    // An end date that finance has set through the schedule stays.
    const params = { preserve_cancel_date: true };
    await this.write((api, options) => api.subscriptionSchedules.release(scheduleId, params, options));
  }

  async cancelAtTermEnd(id: string): Promise<void> {
    await this.write((api, options) => api.subscriptions.update(id, { cancel_at_period_end: true }, options));
  }

  async cancelNow(id: string): Promise<void> {
    try {
      await this.write((api) => api.subscriptions.cancel(id));
    } catch (error) {
      // A DELETE has no idempotency key, so one whose reply was lost is refused when it is repeated.
      if ((await this.get(id)).status !== 'canceled') throw error;
    }
  }

  async restore({ id, cancelsAtPeriodEnd }: SubscriptionState): Promise<void> {
    const params = cancelsAtPeriodEnd ? { cancel_at_period_end: false } : { cancel_at: '', proration_behavior: 'none' };
    await this.write((api, options) => api.subscriptions.update(id, params, options));
  }

  async pause(id: string): Promise<void> {
    await this.write((api, options) =>
      api.subscriptions.pause(id, { bill_for: { unused_time_from: { type: 'none' } } }, options),
    );
  }

  async resume(id: string, startsNewTerm: boolean): Promise<Unpaid | null> {
    const params = {
      billing_cycle_anchor: { type: startsNewTerm ? 'now' : 'unchanged' },
      proration_behavior: 'none',
      payment_behavior: 'resume_on_payment_success',
    };
    const resumed = await this.write((api, options) => api.subscriptions.resume(id, params, options));
    return resumed.status === 'paused' ? this.whyUnpaid(resumed) : null;
  }

  async voidInvoice(id: string): Promise<void> {
    await this.write((api, options) => api.invoices.voidInvoice(id, {}, options));
  }

  async paymentsOf(subscription: string): Promise<string[]> {
    const params = { subscription, status: 'paid', expand: ['data.payments'], ...PAGE };
    const { data } = await this.stripe.call((api) => api.invoices.list(params));
    const payments = data.flatMap((invoice) => invoice.payments?.data ?? []).filter(({ status }) => status === 'paid');
    return payments.flatMap(({ payment }) => idOf(payment.payment_intent) ?? []);
  }

  async refundDuplicate(paymentId: string): Promise<void> {
    const earlier = await this.stripe.call((api) => api.refunds.list({ payment_intent: paymentId, limit: 1 }));
    if (earlier.data.length > 0) return;
    // Stripe refuses to refund more than was paid, so not even two of these at once can pay out twice.
    const params = { payment_intent: paymentId, reason: 'duplicate' };
    await this.write((api, options) => api.refunds.create(params, options)).catch((error: unknown) => {
      // The bank has taken a disputed payment back already.
      if (!(error instanceof Refusal && error.fields.reason === 'charge_disputed')) throw error;
    });
  }

  /** One key covers the repeats of one call. What Stripe's own rules refuse is a conflict with its state. */
  private async write<Result>(request: (api: Api, options: Stripe.RequestOptions) => Promise<Result>): Promise<Result> {
    const options = { idempotencyKey: randomUUID() };
    try {
      return await this.stripe.call((api) => request(api, options));
    } catch (error) {
      if (!(error instanceof StripeRefusal)) throw error;
      const lacksCard = /no attached payment source|default payment method/.test(error.message);
      throw new Refusal(error.isDecline || lacksCard ? 'payment_failed' : 'conflict', error.message, {
        reason: error.code,
      });
    }
  }

  private async stateOf(subscription: Stripe.Subscription): Promise<SubscriptionState> {
    const prices = new Map(subscription.items.data.map(({ price }) => [price.id, price]));
    for (const item of nextPhaseOf(subscription)?.items ?? []) {
      const id = idOf(item.price);
      if (!prices.has(id)) prices.set(id, await this.stripe.call((api) => api.prices.retrieve(id)));
    }
    return subscriptionStateOf(subscription, prices);
  }

  private async whyUnpaid(subscription: Stripe.Subscription): Promise<Unpaid> {
    const invoiceId = idOf(subscription.latest_invoice) ?? '';
    const invoice = await this.stripe.call((api) => api.invoices.retrieve(invoiceId, { expand: ['payments'] }));
    const paymentId = idOf(invoice.payments?.data[0]?.payment.payment_intent);
    const payment = paymentId ? await this.stripe.call((api) => api.paymentIntents.retrieve(paymentId)) : undefined;
    const error = payment?.last_payment_error;
    const found = { invoiceId, url: invoice.hosted_invoice_url ?? null };
    if (payment?.status === 'processing')
      return { ...found, cause: 'processing', message: 'The payment is on its way.' };
    if (payment?.status === 'requires_action' || error?.code === 'authentication_required') {
      return {
        ...found,
        cause: 'authentication_required',
        message: 'The bank asks the customer to confirm the payment.',
      };
    }
    return { ...found, cause: 'declined', message: error?.message ?? 'There is no card to charge.' };
  }
}

function itemParams({ item, priceId, seats }: ItemChange): { id: string; price: string; quantity: number }[] {
  return [{ id: item.id, price: priceId, quantity: seats }];
}

/** A preview and its upgrade send the same, so they come to the same amount. */
function upgradeParams(upgrade: Upgrade): Pick<
  Stripe.SubscriptionUpdateParams,
  'proration_behavior' | 'proration_date' | 'trial_end'
> & {
  items: ReturnType<typeof itemParams>;
} {
  const { prorationAt } = upgrade;
  const timing = prorationAt ? { proration_date: getUnixTime(prorationAt) } : { trial_end: 'now' as const };
  return { items: itemParams(upgrade), proration_behavior: 'always_invoice', ...timing };
}
