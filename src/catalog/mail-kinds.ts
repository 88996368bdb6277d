/** What the hub writes to customers about. The catalog has a switch for each. */
export const MAIL_KINDS = {
  depositReceived: 'The money of a deposit has arrived.',
  allowanceNearlyUsed: 'Usage has reached 80 percent of an allowance.',
  allowanceUsedUp: 'Usage has reached all of an allowance.',
  creditsLow: 'The balance has fallen below credits.lowBalance.',
  creditsDepleted: 'The balance has fallen to zero or below.',
  autoReloaded: "An auto-reload's money has arrived.",
  autoReloadFailed: "An auto-reload's charge failed.",
  autoReloadCapReached: 'The monthly cap kept an auto-reload from being made.',
  spendCapReached: "A month's overage has reached the account's cap.",
  welcome: 'A plan was bought, or its trial began.',
  trialEnding: 'A trial ends in three days.',
  renewalUpcoming: 'A yearly subscription renews in a week.',
  renewed: 'A renewal, or the first term after a trial, is paid.',
  planChanged: 'A plan changed, or a change was scheduled.',
  paymentFailed: 'A charge of an invoice failed.',
  paymentNeedsAction: 'The bank asks the customer to confirm a payment.',
  canceled: 'A subscription was canceled, or has ended.',
  invitation: 'An address is invited to an organisation.',
};

export type MailKind = keyof typeof MAIL_KINDS;
