import { Box, Button, SimpleGrid } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Entitlements } from '#client/generated/api.js';
import { Panel } from '../../shared/panel.js';
import { Loaded } from '../../shared/states.js';
import { useAnswer } from '../api.js';
import { BalancePanel } from '../credits/balance-panel.js';
import { ReloadNotice } from '../credits/reload-notice.js';
import { Aside, Figure } from '../parts.js';
import { linkTo } from '../place.js';
import { HeldPlan } from '../plans/held-plan.js';
import { useHeldPlans } from '../plans/held-plans.js';
import { useScope } from '../scope.js';
import { DailyUsage } from './daily-usage.js';
import { UsagePanel } from './usage-panel.js';

export function Overview(): ReactNode {
  const { orgId, can } = useScope();
  const held = useHeldPlans();
  const entitlements = useAnswer('GET /api/billing/entitlements', { orgId });
  const label = can('billing:manage') && held.data?.length ? 'Manage plan' : 'See plans';
  return (
    <>
      <ReloadNotice />
      <SimpleGrid cols={{ base: 1, sm: 2 }} spacing="lg">
        <Panel
          title="Plan"
          actions={
            <Button variant="default" size="xs" {...linkTo({ section: 'plans' })}>
              {label}
            </Button>
          }
        >
          <Loaded query={held} rows={2}>
            {(all) =>
              all.length > 0 ? (
                all.map((one) => <HeldPlan key={one.id} held={one} />)
              ) : (
                <Loaded query={entitlements} rows={2}>
                  {({ products }) => <DefaultPlan products={products} />}
                </Loaded>
              )
            }
          </Loaded>
        </Panel>
        <BalancePanel />
      </SimpleGrid>
      <UsagePanel entitlements={entitlements} />
      <DailyUsage />
    </>
  );
}

function DefaultPlan({ products }: Entitlements): ReactNode {
  const { planName } = useScope();
  const all = Object.values(products);
  const names = [...new Set(all.flatMap(({ plan }) => plan ?? []))].map(planName);
  const isAdmin = all.some(({ status }) => status === 'admin');
  return (
    <div>
      <Box mb={4}>
        <Figure>{isAdmin ? 'Admin' : names.join(', ') || 'No plan'}</Figure>
      </Box>
      <Aside>{isAdmin ? 'You have every feature, with no limit and no charge.' : 'You have no subscription.'}</Aside>
    </div>
  );
}
