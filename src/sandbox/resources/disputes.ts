import { z } from 'zod';
import { endpoint, listing, retrieval, type Resource } from '../api/endpoint.js';
import { boolean, text } from '../api/params.js';
import type { Books } from '../books.js';
import { badRequest } from '../stripe-error.js';
import { newId, nulls, type StripeObject } from '../stripe-object.js';
import type { Charge } from './charges.js';

const NO_EVIDENCE = nulls(`access_activity_log appeal billing_address cancellation_policy cancellation_policy_disclosure
  cancellation_rebuttal customer_communication customer_email_address customer_name customer_purchase_ip
  customer_signature duplicate_charge_documentation duplicate_charge_explanation duplicate_charge_id
  product_description receipt refund_policy refund_policy_disclosure refund_refusal_explanation service_date
  service_documentation shipping_address shipping_carrier shipping_date shipping_documentation
  shipping_tracking_number uncategorized_file uncategorized_text`);

export async function openDispute(books: Books, charge: Charge): Promise<void> {
  await books.save({ ...charge, disputed: true });
  const dispute = {
    id: newId('du'),
    object: 'dispute',
    created: books.now,
    livemode: false,
    amount: charge.amount,
    currency: charge.currency,
    charge: charge.id,
    payment_intent: charge.payment_intent,
    reason: 'fraudulent',
    status: 'needs_response',
    is_charge_refundable: false,
    balance_transactions: [],
    enhanced_eligibility_types: [],
    evidence: { ...NO_EVIDENCE, enhanced_evidence: {} },
    evidence_details: {
      due_by: null,
      enhanced_eligibility: {},
      has_evidence: false,
      past_due: false,
      submission_count: 0,
      submission_method: 'not_submitted',
    },
    intended_submission_method: null,
    metadata: {},
  };
  await books.save(dispute, 'charge.dispute.created', 'charge.dispute.funds_withdrawn');
}

interface Dispute extends StripeObject {
  object: 'dispute';
  status: string;
  evidence: Record<string, unknown>;
  evidence_details: object;
}

const response = z.object({
  evidence: z.strictObject({ uncategorized_text: text(20_000) }).optional(),
  submit: boolean.default(true),
});

async function undecided(books: Books, id: string): Promise<Dispute> {
  const dispute = await books.get<Dispute>('dispute', id);
  if (['won', 'lost'].includes(dispute.status)) throw badRequest('This dispute is already closed.');
  return dispute;
}

function decide(books: Books, dispute: Dispute, status: 'won' | 'lost'): Promise<Dispute> {
  const reinstated = status === 'won' ? ['charge.dispute.funds_reinstated'] : [];
  const closed = { ...dispute, status, is_charge_refundable: status === 'won' };
  return books.save(closed, 'charge.dispute.closed', ...reinstated);
}

/** As in Stripe's test mode, two texts decide a dispute, and any other leaves it under review. */
async function respond(books: Books, { evidence, submit }: z.output<typeof response>, id: string): Promise<Dispute> {
  const before = await undecided(books, id);
  const submission = submit && { submission_count: 1 };
  const dispute = {
    ...before,
    status: submit ? 'under_review' : before.status,
    evidence: { ...before.evidence, ...evidence },
    evidence_details: { ...before.evidence_details, has_evidence: true, ...submission },
  };
  await books.save(dispute, 'charge.dispute.updated');
  const words = submit && dispute.evidence.uncategorized_text;
  if (words === 'winning_evidence') return decide(books, dispute, 'won');
  return words === 'losing_evidence' ? decide(books, dispute, 'lost') : dispute;
}

export const disputes: Resource = {
  type: 'dispute',
  endpoints: [
    listing('/v1/disputes', 'dispute', ['charge', 'payment_intent']),
    retrieval('/v1/disputes', 'dispute'),
    endpoint('POST /v1/disputes/:id', response.shape, respond),
    endpoint('POST /v1/disputes/:id/close', {}, async (books, _, id) =>
      decide(books, await undecided(books, id), 'lost'),
    ),
  ],
};
