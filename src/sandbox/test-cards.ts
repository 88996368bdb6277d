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
  isBankAccount?: boolean;
  needsAuthentication?: boolean;
  isDisputed?: boolean;
}

const DECLINED = { code: 'card_declined', decline_code: 'generic_decline', message: 'Your card was declined.' };

export const AUTHENTICATION_FAILED: Decline = {
  code: 'payment_intent_authentication_failure',
  message: 'The payment was not authenticated.',
};

export const TEST_CARDS: readonly TestCard[] = [
  { number: '4242424242424242', label: 'Pays' },
  { number: '4000000000000002', label: 'Is declined', decline: DECLINED },
  {
    number: '4000000000009995',
    label: 'Lacks funds',
    decline: { ...DECLINED, decline_code: 'insufficient_funds', message: 'Your card has insufficient funds.' },
  },
  { number: '4000000000000341', label: 'Can be saved, but fails when charged', decline: DECLINED },
  { number: '4000002760003184', label: 'Needs authentication', needsAuthentication: true },
  { number: '4000000000000259', label: 'Pays, and is disputed', isDisputed: true },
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
