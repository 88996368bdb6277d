import { useState, type ReactNode } from 'react';
import { isRefusal } from '../errors.js';
import type { Plans } from '../generated/api.js';
import type { Plan } from '../names.js';
import { useEntitlement, usePlans } from './hooks.js';
import { classes, count, ActionButton, money, words, type Styled } from './parts.js';
import { useScope } from './provider.js';

type ListedPlan = Plans['data'][number];
type Interval = 'month' | 'year';

function termOf({ price }: ListedPlan, wanted: Interval): keyof ListedPlan['price'] | undefined {
  return ([wanted, 'month', 'year', 'once'] as const).find((term) => price[term] !== undefined);
}

interface PlanButtonProps {
  plan: ListedPlan;
  interval?: Interval;
  children: ReactNode;
}

/** A first plan goes to checkout. A subscriber is shown the price of the change, and confirms it here. */
export function PlanButton({ plan, interval = 'month', children }: PlanButtonProps): ReactNode {
  const { api } = useScope();
  const term = termOf(plan, interval);
  const terms = { plan: plan.key, interval: term === 'once' ? undefined : term };
  const open = async (returnUrl: string): Promise<string | undefined> => {
    try {
      return (await api.checkout({ ...terms, returnUrl })).checkoutUrl;
    } catch (error) {
      if (!isRefusal(error, 'already_subscribed')) throw error;
      const change = { ...terms, id: error.subscriptionId };
      const { amountDue, currency, immediate, effectiveAt, prorationDate } = await api.previewChange(change);
      const when = immediate
        ? `now, for ${money(amountDue, currency)}`
        : `on ${new Date(effectiveAt).toLocaleDateString()}`;
      if (window.confirm(`Change to ${plan.name} ${when}?`)) await api.changeSubscription({ ...change, prorationDate });
      return undefined;
    }
  };
  return <ActionButton open={open}>{children}</ActionButton>;
}

export interface PricingTableProps extends Styled {
  /** Takes the place of the checkout, for example to send a visitor to sign-up. */
  onSelect?: (plan: Plan, interval: Interval) => void;
}

/** The plans that cover the product. It needs no sign-in to show them. */
export function PricingTable(props: PricingTableProps): ReactNode {
  const [interval, setInterval] = useState<Interval>('month');
  const { data, error } = usePlans();
  const present = useEntitlement().data?.plan;
  return (
    <section className={classes('bh-pricing', props)} aria-label="Plans" aria-busy={!data && !error}>
      {!data && error !== undefined && (
        <p role="alert" className="bh-problem">
          The plans cannot be loaded.
        </p>
      )}
      {data?.data.some(({ price }) => price.month !== undefined && price.year !== undefined) && (
        <div className="bh-actions" role="group" aria-label="Billing interval">
          {(['month', 'year'] as const).map((one) => (
            <button
              key={one}
              type="button"
              className="bh-toggle"
              aria-pressed={one === interval}
              onClick={() => setInterval(one)}
            >
              {words(`${one}ly`)}
            </button>
          ))}
        </div>
      )}
      <div className="bh-plans">
        {data?.data.map((plan) => (
          <article key={plan.key} className="bh-plan" data-featured={plan.featured}>
            <PlanTerms plan={plan} catalog={data} interval={interval} />
            {plan.key === present ? (
              <p className="bh-present">Your plan</p>
            ) : props.onSelect ? (
              <button type="button" className="bh-button" onClick={() => props.onSelect?.(plan.key, interval)}>
                Choose {plan.name}
              </button>
            ) : (
              termOf(plan, interval) && (
                <PlanButton plan={plan} interval={interval}>
                  Choose {plan.name}
                </PlanButton>
              )
            )}
          </article>
        ))}
      </div>
    </section>
  );
}

function PlanTerms({ plan, catalog, interval }: { plan: ListedPlan; catalog: Plans; interval: Interval }): ReactNode {
  const { limits = {}, features = [] } = plan.products[useScope().product] ?? {};
  const term = termOf(plan, interval);
  const unit = [plan.members === 'per_seat' && 'a seat', term === 'once' ? 'once' : term && `a ${term}`]
    .filter(Boolean)
    .join(', ');
  const allowances = Object.entries(limits).map(
    ([key, limit]) => `${catalog.meters[key]?.name ?? key}: ${limit < 0 ? 'unlimited' : count(limit)}`,
  );
  return (
    <>
      <h3>{plan.name}</h3>
      <p className="bh-price">
        {money((term && plan.price[term]) ?? 0, catalog.currency)} <small>{unit}</small>
      </p>
      {plan.description && <p>{plan.description}</p>}
      <ul>
        {(plan.highlights.length > 0 ? plan.highlights : [...allowances, ...features.map(words)]).map((point) => (
          <li key={point}>{point}</li>
        ))}
      </ul>
    </>
  );
}
