import { useDebouncedValue } from '@mantine/hooks';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { isRefusal } from '#client/errors.js';
import type { ChangePreview, Subscription } from '#client/generated/api.js';
import { ConfirmDialog } from '../../shared/confirm-dialog.js';
import { formatDate } from '../../shared/format.js';
import { Explanation, Loaded, Loading } from '../../shared/states.js';
import { call } from '../api.js';
import { Aside, Summary, type DialogProps } from '../parts.js';
import { useCatalog, useScope, type Plan } from '../scope.js';
import { announce } from '../toast.js';
import { priceText, type Interval } from './held-plans.js';
import { PaidWith } from './paid-with.js';
import { useSeats } from './seats.js';

const TYPING_PAUSE_MS = 400;

interface ChangeProps extends DialogProps {
  held: Subscription;
  plan: Plan;
  interval: Interval;
}

export function ChangeDialog({ held, plan, interval, onClose }: ChangeProps): ReactNode {
  const catalog = useCatalog();
  const { orgId } = useScope();
  const { seats: typed, field } = useSeats(plan, held.seats);
  const [seats] = useDebouncedValue(typed, TYPING_PAUSE_MS);
  const isSame = plan.key === held.plan && interval === held.interval && typed === held.seats;
  const isSettled = seats !== undefined && seats === typed && !isSame;
  const terms = { orgId, id: held.id, plan: plan.key, interval, seats };
  // The amount must not change by itself under the customer's eyes.
  const preview = useQuery({
    queryKey: ['preview', terms],
    queryFn: () => call('POST /api/billing/subscriptions/{id}/preview', terms),
    enabled: isSettled,
    staleTime: 'static',
    gcTime: 0,
  });
  const shown = isSettled ? preview.data : undefined;

  const change = async (key: string): Promise<void> => {
    const { prorationDate, immediate, effectiveAt } = shown as ChangePreview;
    const once = { prorationDate, idempotencyKey: `${key} ${seats}` };
    await call('POST /api/billing/subscriptions/{id}/change', { ...terms, ...once }).catch(async (error: unknown) => {
      if (!isRefusal(error, 'invalid_request') || error.details[0]?.field !== 'prorationDate') throw error;
      await preview.refetch({ throwOnError: true });
      throw new Explanation(
        'The price was out of date, and nothing was charged. Check the new one, and confirm again.',
      );
    });
    announce(immediate ? 'Your plan is changed.' : `Your plan changes on ${formatDate(effectiveAt)}.`);
  };

  const paysNow = shown?.immediate && shown.amountDue > 0;
  return (
    <ConfirmDialog
      title={plan.key === held.plan ? `Change ${plan.name}` : `Switch to ${plan.name}`}
      confirmLabel={paysNow ? `Pay ${catalog.money(shown.amountDue)}` : 'Confirm change'}
      isDisabled={!shown}
      onConfirm={change}
      onClose={onClose}
    >
      {field}
      {isSettled ? (
        <Loaded query={preview}>
          {({ amountDue, immediate, effectiveAt }) => (
            <>
              <Summary
                lines={[
                  ['New price', priceText(catalog, plan, interval, seats) ?? ''],
                  ['Starts', immediate ? 'Now' : formatDate(effectiveAt)],
                  ['Due now', catalog.money(amountDue)],
                ]}
              />
              <Aside>{explanationOf(held, immediate)}</Aside>
              {paysNow && <PaidWith held={held} />}
            </>
          )}
        </Loaded>
      ) : (
        !isSame && <Loading />
      )}
    </ConfirmDialog>
  );
}

function explanationOf({ status }: Subscription, isImmediate: boolean): string {
  if (!isImmediate) return 'You keep your present plan until then, and can undo this before it starts.';
  return status === 'trialing' ? 'This ends your trial.' : 'What you have paid for the rest of this term is taken off.';
}
