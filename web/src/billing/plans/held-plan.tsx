import { Badge, Group } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Subscription } from '#client/generated/api.js';
import { formatDate, labelOf } from '../../shared/format.js';
import { Aside, Figure } from '../parts.js';
import { useCatalog, useScope } from '../scope.js';
import { isUnpaid, priceText } from './held-plans.js';

const STATUSES: Record<string, [label: string, color: string]> = {
  active: ['Active', 'green'],
  purchased: ['Purchased', 'green'],
  trialing: ['Trial', 'blue'],
  incomplete: ['Awaiting payment', 'yellow'],
  paused: ['Paused', 'yellow'],
};

export function HeldPlan({ held }: { held: Subscription }): ReactNode {
  const { planName, planOf } = useScope();
  const price = priceText(useCatalog(), planOf(held), held.interval, held.seats);
  const [label, color] = STATUSES[held.status] ?? [labelOf(held.status), 'red'];
  return (
    <div>
      <Group gap="sm" mb={4}>
        <Figure>{planName(held.plan)}</Figure>
        <Badge color={color}>{label}</Badge>
      </Group>
      <Aside>{[price, nextDateOf(held)].filter(Boolean).join(' · ')}</Aside>
    </div>
  );
}

function nextDateOf(held: Subscription): string | null {
  const { source, status, cancelAt, trialEnd, currentPeriodEnd, startedAt } = held;
  if (cancelAt) return `Ends on ${formatDate(cancelAt)}`;
  if (source === 'purchase') return `Bought on ${formatDate(startedAt)}`;
  if (source === 'given') return 'Given to you at no charge';
  if (status === 'trialing' && trialEnd) return `Free until ${formatDate(trialEnd)}`;
  if (status === 'paused' || isUnpaid(held)) return null;
  return currentPeriodEnd && `${held.scheduledChange ? 'Changes' : 'Renews'} on ${formatDate(currentPeriodEnd)}`;
}
