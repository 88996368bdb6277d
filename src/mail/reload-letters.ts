// The words of the mail about auto-reload. It is pure.
import { formatMoney } from '../platform/money/currency.js';
import { DATE, type Writers } from './letter-writer.js';

export const RELOAD_WRITERS: Writers = {
  'credits.auto_reloaded': ({ amount, balance, currency }, context) => ({
    kind: 'autoReloaded',
    subject: `Auto-reload added ${formatMoney(amount, currency)} to your credits`,
    paragraphs: [
      `Your balance fell below your threshold, so we charged your saved card ${formatMoney(amount, currency)}.`,
      `Your balance is now ${formatMoney(balance, currency)}.`,
    ],
    action: { label: 'See your credits', url: context.linkTo('credits') },
  }),
  'credits.auto_reload_failed': (
    { amount, balance, currency, reason, message, monthlyCap, nextAttemptAt },
    context,
  ) => {
    const [url, standing] = [context.linkTo('credits'), `Your balance is ${formatMoney(balance, currency)}.`];
    if (reason === 'monthly_cap_reached') {
      return {
        kind: 'autoReloadCapReached',
        subject: 'Auto-reload has reached its monthly cap',
        paragraphs: [
          `Another reload would pass your cap of ${formatMoney(monthlyCap, currency)} a month. ${standing}`,
          'Until next month, add credits yourself or raise the cap.',
        ],
        action: { label: 'Add credits', url },
      };
    }
    return {
      kind: 'autoReloadFailed',
      subject: `Your auto-reload of ${formatMoney(amount, currency)} failed`,
      paragraphs: [
        `We could not charge ${formatMoney(amount, currency)}. ${message} ${standing}`,
        reason === 'authentication_required'
          ? 'Add credits yourself to confirm a payment with your bank, or change your card.'
          : 'Change your card, or add credits with another one.',
        nextAttemptAt
          ? `We will try again on ${DATE.format(Date.parse(nextAttemptAt))} UTC.`
          : 'Auto-reload is now off. Switch it on again when your card works.',
      ],
      action: { label: 'Fix your auto-reload', url },
    };
  },
};
