import { Group, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { AccountRecord, Subscription } from '#client/generated/admin.js';
import { counted, formatDate, labelOf } from '../../../shared/format.js';
import { PagedList } from '../../../shared/paged-list.js';
import { Panel } from '../../../shared/panel.js';
import { PAGE_SIZE, usePages } from '../../api.js';
import { dotted, Note, Status } from '../../parts/text.js';
import { useScope, type Scope } from '../../scope.js';
import { Opens } from '../../shell/overlays.js';
import { CancelDialog, GivePlanDialog } from '../actions/plan-dialogs.js';

const ENDED = ['canceled', 'incomplete_expired'];

export function SubscriptionsPanel({ account }: { account: AccountRecord }): ReactNode {
  const scope = useScope();
  const subscriptions = usePages('GET /api/admin/subscriptions', { accountId: account.id, limit: PAGE_SIZE });
  return (
    <Panel
      title="Plans"
      actions={
        !account.closedAt && (
          <Opens size="xs" dialog={<GivePlanDialog account={account} />}>
            Give a plan
          </Opens>
        )
      }
    >
      <PagedList
        pages={subscriptions}
        empty={<Note>No subscription. Each product’s default plan applies, if it has one.</Note>}
      >
        {(items) =>
          items.map((one) => (
            <Group key={one.id} justify="space-between" wrap="nowrap" className="ruled">
              <div>
                <Group gap={8}>
                  <Text size="sm" fw={600}>
                    {scope.planName(one.plan)}
                  </Text>
                  <Status of={one.status} />
                </Group>
                <Note>{termsOf(one)}</Note>
                <Note>{outlookOf(one, scope)}</Note>
              </div>
              {!ENDED.includes(one.status) && (
                <Opens
                  size="xs"
                  flex="none"
                  aria-label={`Cancel ${scope.planName(one.plan)}`}
                  dialog={<CancelDialog account={account} subscription={one} />}
                >
                  Cancel
                </Opens>
              )}
            </Group>
          ))
        }
      </PagedList>
    </Panel>
  );
}

function termsOf({ source, interval, seats, planVersion, card }: Subscription): string {
  return dotted(
    { stripe: `Billed ${interval}ly`, purchase: 'Bought once', given: 'Given' }[source],
    seats > 1 && counted(seats, 'seat'),
    `Version ${planVersion}`,
    card && `${labelOf(card.brand)} ${card.last4}`,
  );
}

function outlookOf(subscription: Subscription, { planName }: Scope): string {
  const { status, startedAt, cancelAt, accessUntil, currentPeriodEnd, scheduledChange: change } = subscription;
  const since = `Since ${formatDate(startedAt)}`;
  if (ENDED.includes(status)) return dotted(since, cancelAt && `Ended ${formatDate(cancelAt)}`);
  const lapse = accessUntil ?? cancelAt;
  if (lapse) return dotted(since, `${lapse === cancelAt ? 'Ends' : 'Grace ends'} ${formatDate(lapse)}`);
  if (change) return dotted(since, `Changes to ${planName(change.plan)} on ${formatDate(change.effectiveAt)}`);
  const next = { trialing: 'Trial ends', active: 'Renews' }[status];
  return dotted(
    since,
    next && subscription.source === 'stripe' && currentPeriodEnd && `${next} ${formatDate(currentPeriodEnd)}`,
  );
}
