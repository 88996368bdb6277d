import { Badge, Group } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Credits } from '#client/generated/api.js';
import { Panel } from '../../shared/panel.js';
import { Loaded } from '../../shared/states.js';
import { useAnswer } from '../api.js';
import { Aside, DialogButton, Figure } from '../parts.js';
import { useCatalog, useScope } from '../scope.js';
import { AddCreditsDialog } from './credit-dialogs.js';

export function isAtCap({ spendCap, spentThisMonth }: Credits): boolean {
  return spendCap !== null && spentThisMonth >= spendCap;
}

export function BalancePanel(): ReactNode {
  const { money, lowBalance, creditAmounts } = useCatalog();
  const { orgId, can } = useScope();
  const credits = useAnswer('GET /api/billing/credits', { orgId });
  const add = (
    <DialogButton variant="filled" size="xs" dialog={(dialog) => <AddCreditsDialog {...dialog} />}>
      Add credits
    </DialogButton>
  );
  return (
    <Panel title="Credit balance" actions={can('billing:manage') && creditAmounts.length > 0 && add}>
      <Loaded query={credits} rows={2}>
        {(standing) => (
          <div>
            <Group gap="sm" mb={4}>
              <Figure>{money(standing.balance)}</Figure>
              {standing.balance < 0 && <Badge color="red">Owed</Badge>}
              {standing.balance > 0 && standing.balance < lowBalance && <Badge color="yellow">Low</Badge>}
              {isAtCap(standing) && <Badge color="red">Spend cap reached</Badge>}
            </Group>
            <Aside>
              {standing.balance < 0 ? 'New credits repay this first.' : 'Credits pay for usage above your plan.'}
              {standing.held > 0 && ` ${money(standing.held)} is reserved for work in progress.`}
              {standing.autoReload.enabled && !standing.autoReload.obstacle && ' Auto-reload is on.'}
            </Aside>
          </div>
        )}
      </Loaded>
    </Panel>
  );
}
