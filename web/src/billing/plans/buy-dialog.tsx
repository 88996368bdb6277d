import { TextInput } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import { ConfirmDialog } from '../../shared/confirm-dialog.js';
import { counted } from '../../shared/format.js';
import { explain } from '../../shared/states.js';
import { call } from '../api.js';
import { Aside, Summary, type DialogProps } from '../parts.js';
import { urlOf } from '../place.js';
import { useCatalog, useScope, type Plan } from '../scope.js';
import { leaveFor } from '../session.js';
import { priceText, type Term } from './held-plans.js';
import { useSeats } from './seats.js';

export function BuyDialog({ plan, term, onClose }: DialogProps & { plan: Plan; term: Term }): ReactNode {
  const { orgId, org, trialAvailable } = useScope();
  const { seats, field } = useSeats(plan);
  const [promoCode, setPromoCode] = useState('');
  const price = priceText(useCatalog(), plan, term, seats ?? 0);
  const hasTrial = trialAvailable && plan.trialDays > 0;

  const buy = async (key: string): Promise<void> => {
    const { checkoutUrl } = await call('POST /api/billing/checkout', {
      orgId,
      plan: plan.key,
      interval: term === 'once' ? null : term,
      seats,
      promoCode: promoCode.trim() || null,
      returnUrl: urlOf({ section: '' }),
      cancelUrl: urlOf(),
      // Other terms are another checkout.
      idempotencyKey: `${key} ${seats} ${promoCode}`.trim(),
    }).catch(explain({ already_subscribed: 'This account has such a plan already. Close this to see it.' }));
    await leaveFor(checkoutUrl);
  };
  return (
    <ConfirmDialog
      title={`Get ${plan.name}`}
      confirmLabel="Continue to checkout"
      isDisabled={!seats}
      onConfirm={buy}
      onClose={onClose}
    >
      {field}
      <Summary
        lines={[
          ['For', org?.name ?? 'Your personal account'],
          ...(hasTrial ? [['Free trial', counted(plan.trialDays, 'day')] as [string, string]] : []),
          ['Price', (seats && price) || '…'],
        ]}
      />
      <TextInput
        label="Promotion code (optional)"
        autoComplete="off"
        maxLength={100}
        value={promoCode}
        onChange={(event) => setPromoCode(event.target.value)}
      />
      <Aside>The checkout shows the total, with any discount and tax, before you pay.</Aside>
    </ConfirmDialog>
  );
}
