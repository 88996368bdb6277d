import { Group } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Subscription } from '#client/generated/api.js';
import { labelOf } from '../../shared/format.js';
import { Aside } from '../parts.js';
import { PortalButton } from '../portal-button.js';

/** In a dialog that charges at once. It is also the way on after a decline. */
export function PaidWith({ held: { card } }: { held: Subscription }): ReactNode {
  return (
    <Group justify="space-between" gap="xs">
      <Aside>{card ? `${labelOf(card.brand)} ending in ${card.last4}` : 'Your saved payment method'}</Aside>
      <PortalButton size="xs">Update card</PortalButton>
    </Group>
  );
}
