import { Group, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { AccountRecord } from '#client/generated/admin.js';
import { formatDate, labelOf, sumExactly } from '../../../shared/format.js';
import { Panel } from '../../../shared/panel.js';
import { download } from '../../parts/download.js';
import { QuickAction } from '../../parts/quick-action.js';
import { describeLimit, describeRate, type Deal } from '../../parts/terms.js';
import { Facts, Id, Note, To, type Fact } from '../../parts/text.js';
import { useScope, type Scope } from '../../scope.js';
import { Opens } from '../../shell/overlays.js';
import { DealDialog, RemoveDealDialog } from '../actions/deal-dialogs.js';

interface Props {
  account: AccountRecord;
}

export function CreditsPanel({ account }: Props): ReactNode {
  const { money } = useScope();
  const { balance, held, spentThisMonth, spendCap, autoReload, grants } = account.credits;
  const { enabled, amount, threshold } = autoReload;
  const expiring = Map.groupBy(
    grants.filter(({ expiresAt }) => expiresAt),
    ({ expiresAt }) => formatDate(expiresAt as string),
  );
  return (
    <Panel title="Credits">
      <div className="headline">{money(balance)}</div>
      <Facts
        layout="figures"
        of={[
          ['Held', held > 0 && money(held)],
          ['Overage this month', money(spentThisMonth)],
          ['Spend cap', spendCap === null ? 'None' : money(spendCap)],
          ['Auto-reload', enabled ? `${money(amount ?? 0)} below ${money(threshold ?? 0)}` : 'Off'],
          ...[...expiring].map(([day, due]): Fact => [
            `Expires ${day}`,
            money(sumExactly(due.map(({ remaining }) => remaining))),
          ]),
        ]}
      />
    </Panel>
  );
}

export function DealsPanel({ account }: Props): ReactNode {
  const scope = useScope();
  return (
    <Panel
      title="Custom deals"
      actions={
        !account.closedAt && (
          <Opens size="xs" dialog={<DealDialog account={account} />}>
            Set a deal
          </Opens>
        )
      }
    >
      {account.deals.length === 0 && <Note>None. The plan’s own terms apply.</Note>}
      {account.deals.map((deal) => (
        <div key={deal.product} className="ruled">
          <Text size="sm" fw={600}>
            {scope.productName(deal.product)}
          </Text>
          {linesOf(deal, scope).map((line) => (
            <Note key={line}>{line}</Note>
          ))}
          <Group gap="xs" mt="xs">
            <Opens size="xs" dialog={<DealDialog account={account} product={deal.product} />}>
              Edit
            </Opens>
            <Opens size="xs" dialog={<RemoveDealDialog account={account} product={deal.product} />}>
              Remove
            </Opens>
          </Group>
        </div>
      ))}
    </Panel>
  );
}

function linesOf({ limits, rates, features, values, endsAt }: Deal, { meterName, money }: Scope): string[] {
  return [
    ...Object.entries(limits).map(([meter, limit]) => `${meterName(meter)}: ${describeLimit(limit)} included`),
    ...Object.entries(rates).map(([meter, rate]) => `${meterName(meter)}: ${describeRate(rate, money)}`),
    ...Object.entries(features).map(([name, isOn]) => `${labelOf(name)}: ${isOn ? 'on' : 'off'}`),
    ...Object.entries(values).map(([name, value]) => `${labelOf(name)}: ${value}`),
    ...(endsAt ? [`Until ${formatDate(endsAt)}`] : []),
  ];
}

export function DetailsPanel({ account: { id, user, org, stripe } }: Props): ReactNode {
  const memberships = user?.orgs.map((one) => (
    <div key={one.id}>
      <To href={`/customers/${one.id}`}>{one.name}</To>, {one.role}
    </div>
  ));
  return (
    <Panel
      title="Details"
      actions={
        user && (
          <QuickAction size="xs" work={() => download(`/api/admin/customers/${id}/export`, `customer-${id}.json`)}>
            Export data
          </QuickAction>
        )
      }
    >
      <Facts
        layout="stacked"
        of={[
          ['Account id', <Id>{id}</Id>],
          ['Sign-in id', user?.userId && <Id>{user.userId}</Id>],
          ['Also arrived as', user?.clashingEmail],
          ['Slug', org && <Id>{org.slug}</Id>],
          ['Stripe customer', stripe ? <Id>{stripe.customerId}</Id> : 'None before the first checkout'],
          ['Organisations', !!memberships?.length && memberships],
          ['Operators’ changes', <To href={`/audit?account=${id}`}>See the audit log</To>],
        ]}
      />
    </Panel>
  );
}
