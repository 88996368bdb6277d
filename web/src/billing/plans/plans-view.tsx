import { Group } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Subscription } from '#client/generated/api.js';
import { Panel } from '../../shared/panel.js';
import { Loaded } from '../../shared/states.js';
import { DialogButton, Notice } from '../parts.js';
import { useScope } from '../scope.js';
import { ChangeDialog } from './change-dialog.js';
import { HeldPlan } from './held-plan.js';
import { isChangeable, useHeldPlans } from './held-plans.js';
import { CancelDialog, PauseDialog } from './lifecycle-dialogs.js';
import { PlanAction } from './plan-action.js';
import { PlanComparison } from './plan-comparison.js';

export function PlansView(): ReactNode {
  const { can, reaches, org } = useScope();
  return (
    <Loaded query={useHeldPlans()} rows={6}>
      {(allHeld) => (
        <>
          {!can('billing:manage') && (
            <Notice title="Your role cannot change the plan">Ask whoever manages billing for {org?.name}.</Notice>
          )}
          {allHeld.length > 0 && (
            <Panel title={allHeld.length > 1 ? 'Your plans' : 'Your plan'}>
              {allHeld.map((held) => (
                <Group key={held.id} justify="space-between" align="flex-end">
                  <HeldPlan held={held} />
                  {can('billing:manage') && reaches(held.products) && held.source !== 'purchase' && (
                    <Controls held={held} />
                  )}
                </Group>
              ))}
            </Panel>
          )}
          <PlanComparison
            initialInterval={allHeld.find(({ interval }) => interval)?.interval ?? undefined}
            actionFor={(plan, term) => <PlanAction plan={plan} term={term} allHeld={allHeld} />}
          />
        </>
      )}
    </Loaded>
  );
}

function Controls({ held }: { held: Subscription }): ReactNode {
  const { org, planOf } = useScope();
  const [plan, { interval }] = [planOf(held), held];
  return (
    <Group gap="xs">
      {plan?.members === 'per_seat' && interval && isChangeable(held) && (org || held.seats > 1) && (
        <DialogButton dialog={(dialog) => <ChangeDialog {...{ held, plan, interval }} {...dialog} />}>
          Change seats
        </DialogButton>
      )}
      {isChangeable(held) && held.status === 'active' && (
        <DialogButton dialog={(dialog) => <PauseDialog held={held} {...dialog} />}>Pause</DialogButton>
      )}
      {!held.cancelAt && (
        <DialogButton dialog={(dialog) => <CancelDialog held={held} {...dialog} />}>Cancel plan</DialogButton>
      )}
    </Group>
  );
}
