import type { ReactNode } from 'react';
import type { Entitlement } from '../generated/api.js';
import { useCredits, useEntitlement, usePlans, type Question } from './hooks.js';
import { classes, ActionButton, money, type Styled } from './parts.js';
import { PlanButton } from './pricing-table.js';
import { useBilling } from './provider.js';
import { letsThrough } from './store.js';

const REASONS: Record<NonNullable<Entitlement['reason']>, string> = {
  no_subscription: 'This needs a plan.',
  expired: 'Your plan has ended.',
  feature_not_in_plan: 'Your plan does not include this.',
  plan_too_low: 'This needs a higher plan.',
  limit_exceeded: "You have reached your plan's limit.",
  insufficient_credits: 'This goes beyond your allowance, and you need credits for it.',
  spend_cap_reached: "You have reached this month's spend cap.",
};

export interface BillingGateProps extends Question {
  children?: ReactNode;
  /** In place of the `Paywall`. */
  fallback?: ReactNode;
  /** Shown until the first answer, and on a server. */
  loading?: ReactNode;
}

/** It only decides what is shown, and shows the children if the hub cannot be asked. The backend must check too. */
export function BillingGate({ children, fallback, loading = null, ...question }: BillingGateProps): ReactNode {
  const { data, error, isLoading } = useEntitlement(question);
  if (isLoading) return loading;
  if (letsThrough({ data, error })) return children;
  return fallback === undefined ? <Paywall {...question} /> : fallback;
}

export interface PaywallProps extends Question, Styled {
  /** In place of the reason. */
  title?: ReactNode;
}

/** Says why the question's answer is no, and offers what would change that. While it is yes, it shows nothing. */
export function Paywall(props: PaywallProps): ReactNode {
  const { data } = useEntitlement(props);
  const plan = usePlans().data?.data.find(({ key }) => key === data?.requiredPlan);
  if (!data?.reason) return null;
  return (
    <section className={classes('bh-paywall', props)} data-reason={data.reason} aria-label="Upgrade">
      <p className="bh-title">{props.title ?? REASONS[data.reason]}</p>
      <div className="bh-actions">
        {data.reason === 'insufficient_credits' && <CreditButtons />}
        {data.reason === 'spend_cap_reached' && <a href={data.creditsUrl}>Change the cap</a>}
        {plan && <PlanButton plan={plan}>Get {plan.name}</PlanButton>}
      </div>
    </section>
  );
}

export interface LowCreditsNoticeProps extends Styled {
  /** The catalog's `lowBalance` if left out. */
  below?: number;
}

/** It is for someone who has been spending credits, and not for one who has never had any. */
export function LowCreditsNotice(props: LowCreditsNoticeProps): ReactNode {
  const { data } = useCredits();
  const catalogsLow = usePlans().data?.lowBalance;
  if (!data || (data.balance === 0 && data.spentThisMonth === 0)) return null;
  if (data.balance > 0 && data.balance >= (props.below ?? catalogsLow ?? 0)) return null;
  return (
    <section role="status" className={classes('bh-notice', props)}>
      <p className="bh-title">
        {data.balance > 0 ? 'Your credits are low' : 'Your credits have run out'}: {money(data.balance, data.currency)}.
      </p>
      <div className="bh-actions">
        <CreditButtons />
      </div>
    </section>
  );
}

function CreditButtons(): ReactNode {
  const { api } = useBilling();
  const { data } = usePlans();
  return data?.creditAmounts.map((amount) => (
    <ActionButton key={amount} open={async (returnUrl) => (await api.addCredits({ amount, returnUrl })).checkoutUrl}>
      Add {money(amount, data.currency)}
    </ActionButton>
  ));
}
