export interface Decline {
  code: string;
  decline_code?: string;
  message: string;
}

export interface TestCard {
  /** A card's number, or the name of a bank account. */
  number: string;
  /** What happens, for the payment page. */
  label: string;
  /** Why a charge fails: at once on a card, and when it would have cleared on a bank account. */
  decline?: Decline;
  /** Its decline comes only with a charge. */
  canBeSaved?: boolean;
  /** Stripe's names for it, such as `visa` in `pm_card_visa` and `tok_visa`. */
  aliases?: string[];
  isBankAccount?: boolean;
  needsAuthentication?: boolean;
  isDisputed?: boolean;
  failsRefunds?: boolean;
}

export const BANK_DEBIT_SECONDS = 3 * 24 * 60 * 60;

const DECLINED = { code: 'card_declined', decline_code: 'generic_decline', message: 'Your card was declined.' };

export const AUTHENTICATION_FAILED: Decline = {
  code: 'payment_intent_authentication_failure',
  message: 'The payment was not authenticated.',
};

export const AUTHENTICATION_REQUIRED: Decline = {
  code: 'authentication_required',
  decline_code: 'authentication_required',
  message: 'This payment needs the customer to authenticate it.',
};

export const TEST_CARDS: readonly TestCard[] = [
  { number: '4242424242424242', label: 'Pays', aliases: ['visa', 'mastercard', 'amex'] },
  {
    number: '4000000000000002',
    label: 'Is declined',
    decline: DECLINED,
    aliases: ['chargeDeclined', 'visa_chargeDeclined'],
  },
  {
    number: '4000000000009995',
    label: 'Lacks funds',
    aliases: ['chargeDeclinedInsufficientFunds', 'visa_chargeDeclinedInsufficientFunds'],
    decline: { ...DECLINED, decline_code: 'insufficient_funds', message: 'Your card has insufficient funds.' },
  },
  {
    number: '4000000000000341',
    label: 'Can be saved, but fails when charged',
    decline: DECLINED,
    canBeSaved: true,
    aliases: ['chargeCustomerFail'],
  },
  {
    number: '4000002760003184',
    label: 'Needs authentication',
    needsAuthentication: true,
    aliases: ['authenticationRequired', 'threeDSecure2Required'],
  },
  { number: '4000000000000259', label: 'Pays, and is disputed', isDisputed: true, aliases: ['createDispute'] },
  { number: '4000000000005126', label: 'Pays, but its refunds fail', failsRefunds: true, aliases: ['refundFail'] },
  { number: 'bank_debit', label: 'Pays three days later', isBankAccount: true },
  {
    number: 'bank_debit_fails',
    label: 'Bounces three days later',
    isBankAccount: true,
    decline: { code: 'insufficient_funds', message: 'The bank account has insufficient funds.' },
  },
];

export function findTestCard(number: string): TestCard | undefined {
  const bare = number.replace(/[\s-]/g, '').toLowerCase();
  return TEST_CARDS.find((card) => card.number === bare);
}

export function findByAlias(id: string): TestCard | undefined {
  return TEST_CARDS.find(({ aliases = [] }) =>
    aliases.some((alias) => id === `pm_card_${alias}` || id === `tok_${alias}`),
  );
}

export function declineOnSaving(card: TestCard): Decline | undefined {
  return card.canBeSaved || card.isBankAccount ? undefined : card.decline;
}
