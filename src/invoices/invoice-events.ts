// The events that a change to an invoice makes. It is pure.
import type { EventData, NewEvent } from '../events/event-types.js';
import type { Invoice } from '../generated/prisma/client.js';
import type { InvoiceState, PaymentFailure } from '../payments/invoice-provider.js';
import { isoTimeOrNull } from '../platform/clock.js';
import { fromMicros } from '../platform/money/micros.js';

export const UNISSUED_STATUSES = ['draft', 'deleted'];

/** An invoice at the provider, with what the hub knows that it is for. */
export interface PlacedInvoice {
  state: InvoiceState;
  kind: string;
  subscriptionId: string | null;
}

export function invoiceEvents(before: Invoice | null, placed: PlacedInvoice): NewEvent[] {
  const { status, totalMicros, paidMicros, dueMicros, paymentId, failure } = placed.state;
  if (UNISSUED_STATUSES.includes(status)) return [];
  const events: NewEvent[] = [];
  const data = { ...about(placed), total: fromMicros(totalMicros) };
  if (!before || UNISSUED_STATUSES.includes(before.status)) events.push({ type: 'invoice.created', data });
  if (status === 'paid' && before?.status !== 'paid') {
    if (paymentId && paidMicros > 0n) events.push({ type: 'payment.succeeded', data: paymentOf(placed, paidMicros) });
    events.push({ type: 'invoice.paid', data });
  }
  if (failure && failure.key !== before?.failureKey) {
    events.push(
      failure.needsAction
        ? { type: 'payment.action_required', data: paymentOf(placed, dueMicros) }
        : paymentFailed(placed, failure),
    );
  }
  return events;
}

export function paymentFailed(
  placed: PlacedInvoice,
  { reason, message }: Pick<PaymentFailure, 'reason' | 'message'>,
): NewEvent {
  const { dueMicros, nextAttemptAt } = placed.state;
  const data = { ...paymentOf(placed, dueMicros), reason, message, nextAttemptAt: isoTimeOrNull(nextAttemptAt) };
  return { type: 'payment.failed', data };
}

function paymentOf(placed: PlacedInvoice, amountMicros: bigint): EventData<'payment.succeeded'> {
  return { ...about(placed), paymentId: placed.state.paymentId, amount: fromMicros(amountMicros) };
}

function about({ state, kind, subscriptionId }: PlacedInvoice): Omit<EventData<'invoice.paid'>, 'total'> {
  const { id: invoiceId, number, currency, url } = state;
  return { invoiceId, number, kind, subscriptionId, currency, url };
}
