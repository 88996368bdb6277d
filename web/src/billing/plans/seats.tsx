import { NumberInput } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import { counted } from '../../shared/format.js';
import { useAnswer } from '../api.js';
import { useScope, type Plan } from '../scope.js';

const MOST_SEATS = 999_999;

/** `seats` is missing while the members are being counted, and while the field holds no usable number. */
export function useSeats(plan: Plan, present = 1): { seats: number | undefined; field: ReactNode } {
  const { orgId, org } = useScope();
  const isAsked = plan.members === 'per_seat' && (org !== null || present > 1);
  const detail = useAnswer('GET /api/orgs/{id}', { orgId, id: orgId }, { enabled: isAsked && org !== null });
  const [typed, setTyped] = useState<number | string>();
  if (!isAsked) return { seats: 1, field: null };

  const least = Math.max(1, detail.data?.memberCount ?? 1);
  const value = typed ?? Math.max(least, present);
  const isUsable = typeof value === 'number' && value >= least && value <= MOST_SEATS;
  return {
    seats: isUsable && !detail.isLoading ? value : undefined,
    field: (
      <NumberInput
        label="Seats"
        description={org && `Each member needs one, and ${org.name} has ${counted(least, 'member')}.`}
        error={!isUsable && `Enter a number from ${least} to ${MOST_SEATS}.`}
        {...{ value, min: least, max: MOST_SEATS, allowDecimal: false, allowNegative: false, hideControls: true }}
        clampBehavior="none"
        onChange={setTyped}
        data-autofocus
      />
    ),
  };
}
