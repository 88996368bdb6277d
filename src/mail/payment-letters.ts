// The words of the mail about payments that did not go through. It is pure.
import { formatMoney } from '../platform/money/currency.js';
import { DATE, type Writers } from './letter-writer.js';

export const PAYMENT_WRITERS: Writers = {
  'payment.failed': ({ amount, currency, message, nextAttemptAt, subscriptionId, url }, context) => {
    // Without another attempt to come, the invoice of an upgrade has been voided, and its page can no longer be paid.
    const payUrl = nextAttemptAt ? url : null;
    return {
      kind: 'paymentFailed',
      subject: `Your payment of ${formatMoney(amount, currency)} failed`,
      paragraphs: [
        `We could not charge ${formatMoney(amount, currency)}. ${message}`,
        nextAttemptAt
          ? `We will try again on ${DATE.format(Date.parse(nextAttemptAt))} UTC.`
          : 'We will not try again.',
        ...(subscriptionId && nextAttemptAt ? ['To keep your plan, pay the invoice or change your card.'] : []),
      ],
      action: payUrl
        ? { label: 'Pay the invoice', url: payUrl }
        : { label: 'See your invoices', url: context.linkTo('invoices') },
    };
  },
  'payment.action_required': ({ amount, currency, url }, context) => ({
    kind: 'paymentNeedsAction',
    subject: `Please confirm your payment of ${formatMoney(amount, currency)}`,
    paragraphs: ['Your bank asks you to confirm this payment. Until you do, it is not made.'],
    action: { label: 'Confirm the payment', url: url ?? context.linkTo('invoices') },
  }),
};
