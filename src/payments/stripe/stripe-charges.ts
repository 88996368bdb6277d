import { Injectable } from '@nestjs/common';
import { fromUnixTime } from 'date-fns/fromUnixTime';
import { getUnixTime } from 'date-fns/getUnixTime';
import type Stripe from 'stripe';
import { fromMinorUnits, toMinorUnits } from '../../platform/money/currency.js';
import { InvalidRequest, Refusal } from '../../platform/errors.js';
import { ChargeProvider } from '../charge-provider.js';
import type { ChargeFailure, DisputeState, NewCharge, NewRefund, PaymentState } from '../charge-provider.js';
import type { RefundState } from '../invoice-provider.js';
import { CustomerGone } from '../payment-provider.js';
import { noneIfGone, StripeClient, StripeRefusal } from './stripe-client.js';
import { refundStateOf } from './stripe-invoice-state.js';
import { expanded, PAGE } from './stripe-values.js';

/** With nobody there to act, a payment that waits for the customer has failed. */
const FAILED_STATUSES = ['requires_payment_method', 'requires_action', 'canceled'];
const NOT_CHARGEABLE = { reason: 'payment_failed', message: 'The saved card cannot be charged.' };

@Injectable()
export class StripeCharges extends ChargeProvider {
  constructor(private readonly stripe: StripeClient) {
    super();
  }

  async charge(charge: NewCharge, idempotencyKey: string): Promise<PaymentState | { refusal: ChargeFailure }> {
    const { customerId: customer, paymentMethodId, amountMicros, currency, description, metadata } = charge;
    const params: Stripe.PaymentIntentCreateParams = {
      customer,
      currency,
      description,
      metadata,
      amount: toMinorUnits(amountMicros, currency),
      payment_method: paymentMethodId,
      off_session: true,
      confirm: true,
    };
    try {
      return stateOf(await this.stripe.call((api) => api.paymentIntents.create(params, { idempotencyKey })));
    } catch (error) {
      if (error instanceof CustomerGone || error instanceof InvalidRequest) return { refusal: NOT_CHARGEABLE };
      if (!(error instanceof StripeRefusal)) throw error;
      const { payment_intent: intent, code = NOT_CHARGEABLE.reason } = error.cause as Stripe.errors.StripeError;
      return intent && error.isDecline ? stateOf(intent) : { refusal: { ...NOT_CHARGEABLE, reason: code } };
    }
  }

  async get(id: string): Promise<PaymentState> {
    return stateOf(await this.stripe.call((api) => api.paymentIntents.retrieve(id, { expand: ['latest_charge'] })));
  }

  async *list({ customerId, since }: { customerId?: string; since?: Date }): AsyncIterable<PaymentState> {
    const params: Stripe.PaymentIntentListParams = {
      customer: customerId,
      created: since && { gte: getUnixTime(since) },
      expand: ['data.latest_charge'],
      ...PAGE,
    };
    do {
      const page = await this.stripe
        .call(async (api) => (await api.paymentIntents.list(params)).data)
        .catch(noneIfGone);
      yield* page.map(stateOf);
      params.starting_after = page[PAGE.limit - 1]?.id;
    } while (params.starting_after);
  }

  savedMethods(customer: string): Promise<string[]> {
    return this.stripe
      .call(async (api) => (await api.paymentMethods.list({ customer, ...PAGE })).data.map(({ id }) => id))
      .catch(noneIfGone);
  }

  async refund(
    { paymentId, amountMicros, currency, metadata }: NewRefund,
    idempotencyKey: string,
  ): Promise<RefundState> {
    const params = { payment_intent: paymentId, amount: toMinorUnits(amountMicros, currency), metadata };
    try {
      return refundStateOf(await this.stripe.call((api) => api.refunds.create(params, { idempotencyKey })), paymentId);
    } catch (error) {
      throw error instanceof StripeRefusal ? new Refusal('conflict', error.message) : error;
    }
  }

  async disputesOf(paymentId: string): Promise<DisputeState[]> {
    const { data } = await this.stripe.call((api) => api.disputes.list({ payment_intent: paymentId, ...PAGE }));
    return data.reverse().map(({ id, status, amount, currency, reason, created }) => ({
      id,
      paymentId,
      status,
      currency,
      reason,
      amountMicros: fromMinorUnits(amount, currency),
      createdAt: fromUnixTime(created),
    }));
  }
}

/** A status that Stripe adds later counts as undecided. */
function stateOf(intent: Stripe.PaymentIntent): PaymentState {
  const { id, currency, metadata } = intent;
  const hasFailed = FAILED_STATUSES.includes(intent.status);
  const charge = expanded(intent.latest_charge);
  return {
    id,
    currency,
    metadata,
    status: intent.status === 'succeeded' ? 'succeeded' : hasFailed ? 'failed' : 'processing',
    amountMicros: fromMinorUnits(intent.amount, currency),
    failure: hasFailed ? failureOf(intent) : null,
    isContested: charge !== null && (charge.disputed || charge.amount_refunded > 0),
    createdAt: fromUnixTime(intent.created),
  };
}

function failureOf({ status, last_payment_error: error }: Stripe.PaymentIntent): ChargeFailure {
  if (status === 'requires_action' || error?.code === 'authentication_required') {
    return { reason: 'authentication_required', message: 'Your bank asks you to confirm payments with this card.' };
  }
  return {
    reason: error?.decline_code ?? error?.code ?? NOT_CHARGEABLE.reason,
    message: error?.message ?? NOT_CHARGEABLE.message,
  };
}
