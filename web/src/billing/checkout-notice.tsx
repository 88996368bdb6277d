import { useEffect, type ReactNode } from 'react';
import { queryClient } from '../shared/queries.js';
import { Notice, type NoticeProps } from './parts.js';
import { signal } from './signal.js';

const RECHECK_MS = 5000;
const MOST_RECHECKS = 12;

const NOTICES = new Map<string | null, NoticeProps>([
  ['success', { color: 'green', title: 'Thank you', children: 'Your checkout is complete.' }],
  ['canceled', { color: 'blue', title: 'You left the checkout', children: 'Nothing was charged.' }],
  [
    'pending',
    {
      color: 'yellow',
      title: 'Your payment is on its way',
      children: 'A bank debit can take a few days. Your purchase shows here once it arrives, so do not pay again.',
    },
  ],
]);

export const checkoutOutcome = signal<string | null>(null);

export function CheckoutNotice(): ReactNode {
  const outcome = checkoutOutcome.useValue();
  useEffect(() => {
    if (outcome !== 'pending') return;
    let rechecks = 0;
    const timer = setInterval(() => ++rechecks <= MOST_RECHECKS && void queryClient.invalidateQueries(), RECHECK_MS);
    return () => clearInterval(timer);
  }, [outcome]);
  const notice = NOTICES.get(outcome);
  return notice && <Notice {...notice} onDismiss={() => checkoutOutcome.set(null)} />;
}
