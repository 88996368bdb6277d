import { listing, retrieval, type Resource } from '../api/endpoint.js';
import type { Books } from '../books.js';
import { newId, nulls } from '../stripe-object.js';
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

export const disputes: Resource = {
  type: 'dispute',
  endpoints: [listing('/v1/disputes', 'dispute', ['charge', 'payment_intent']), retrieval('/v1/disputes', 'dispute')],
};
