import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Subscription } from '#client/generated/api.js';
import { formatDate } from '../../shared/format.js';
import { DialogButton } from '../parts.js';
import { useCatalog, useScope, type Plan } from '../scope.js';
import { BuyDialog } from './buy-dialog.js';
import { ChangeDialog } from './change-dialog.js';
import { isChangeable, isUnpaid, type Term } from './held-plans.js';
import { CancelDialog } from './lifecycle-dialogs.js';

interface PlanActionProps {
  plan: Plan;
  term: Term | undefined;
  allHeld: Subscription[];
}

/** The one thing that leads from what the account has to this plan, or why nothing does. */
export function PlanAction({ plan, term, allHeld }: PlanActionProps): ReactNode {
  const { products, productName } = useCatalog();
  const { can, reaches, planOf, planName, trialAvailable } = useScope();
  const covers = (one: Subscription): boolean => one.products.some((product) => product in plan.products);
  // As in the hub: a plan that is bought once stands beside any other.
  const rivals = term === 'once' ? [] : allHeld.filter((one) => one.source !== 'purchase' && covers(one));
  const held = allHeld.find((one) => one.plan === plan.key) ?? rivals[0];
  const isHeld = held?.plan === plan.key;
  const next = held?.scheduledChange;
  const isDefault = Object.values(products).some(({ defaultPlan }) => defaultPlan === plan.key);

  if (isHeld && (held.interval ?? term) === term) return <Standing isCurrent>Your plan</Standing>;
  if (!held && !term) return isDefault && <Standing isCurrent>Your plan</Standing>;
  if (next?.plan === plan.key && next.interval === term)
    return <Standing>From {formatDate(next.effectiveAt)}</Standing>;
  if (!can('billing:manage')) return null;
  const foreign = [Object.keys(plan.products), held?.products].find((keys) => keys && !reaches(keys));
  if (foreign?.[0]) return <Standing>Open billing from {productName(foreign[0])}</Standing>;

  const isStepUp = allHeld.filter(covers).every((one) => plan.rank > (planOf(one)?.rank ?? 0));
  const variant = plan.featured || isStepUp ? 'filled' : 'default';
  if (!held) {
    return (
      term && (
        <DialogButton variant={variant} dialog={(dialog) => <BuyDialog plan={plan} term={term} {...dialog} />}>
          {trialAvailable && plan.trialDays > 0
            ? `Start ${plan.trialDays}-day trial`
            : term === 'once'
              ? 'Buy'
              : 'Subscribe'}
        </DialogButton>
      )
    );
  }
  if (!term || term === 'once') {
    if (held.cancelAt) return <Standing>From {formatDate(held.cancelAt)}</Standing>;
    return (
      <DialogButton dialog={(dialog) => <CancelDialog held={held} {...dialog} />}>
        Cancel {planName(held.plan)}
      </DialogButton>
    );
  }
  if (!isChangeable(held)) return <Standing>{obstacleOf(held, planName(held.plan))}</Standing>;
  const terms = { held, plan: (isHeld && planOf(held)) || plan, interval: term };
  return (
    <DialogButton variant={variant} dialog={(dialog) => <ChangeDialog {...terms} {...dialog} />}>
      {isHeld ? `Switch to ${term}ly` : plan.rank > (planOf(held)?.rank ?? 0) ? 'Upgrade' : 'Switch'}
    </DialogButton>
  );
}

function obstacleOf(held: Subscription, name: string): string {
  if (held.source === 'given') return `Once ${name} has ended`;
  if (isUnpaid(held)) return 'Once the open invoice is paid';
  if (held.status === 'paused') return `Resume ${name} first`;
  return held.cancelAt ? 'Undo the cancellation first' : 'Ask support to switch';
}

function Standing({ isCurrent, children }: { isCurrent?: boolean; children: ReactNode }): ReactNode {
  return (
    <Text size="sm" className="standing" data-current={isCurrent}>
      {children}
    </Text>
  );
}
