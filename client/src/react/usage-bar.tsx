import { useId, type ReactNode } from 'react';
import type { UsageType } from '../names.js';
import { useLimits, usePlans } from './hooks.js';
import { classes, count, words, type Styled } from './parts.js';

/** Each has words and a sign of its own, so that colour is never the only difference. */
const LEVELS = [
  { from: 100, level: 'full', note: '■ Used up' },
  { from: 90, level: 'critical', note: '▲ Almost used up' },
  { from: 80, level: 'warning', note: '● Running low' },
];

export interface UsageBarProps extends Styled {
  /** A meter's key or its usage type. */
  meter: UsageType;
  label?: ReactNode;
}

export function UsageBar(props: UsageBarProps): ReactNode {
  const labelId = useId();
  const { data, error } = useLimits();
  const meters = Object.entries(usePlans().data?.meters ?? {});
  const [key, meter] = meters.find(([name, { usageType }]) => name === props.meter || usageType === props.meter) ?? [
    props.meter,
  ];
  const standing = data?.limits[key];
  const percent =
    !standing || standing.included < 0 || standing.used === 0
      ? 0
      : Math.min(100, (standing.used * 100) / standing.included);
  const { level = 'normal', note } = LEVELS.find(({ from }) => percent >= from) ?? {};
  const figures =
    standing && `${count(standing.used)} of ${standing.included < 0 ? 'unlimited' : count(standing.included)}`;
  const isWaiting = !error && (!data || (!standing && meters.length === 0));
  return (
    <div className={classes('bh-usage', props)} data-level={level} aria-busy={isWaiting}>
      <span id={labelId} className="bh-usage-label">
        {props.label ?? meter?.name ?? words(key)}
      </span>
      <span className="bh-usage-figures">
        {figures ?? (isWaiting ? '…' : data ? 'Not in your plan' : 'Unavailable')}
      </span>
      <progress max={100} value={percent} aria-labelledby={labelId} aria-valuetext={figures} />
      <span role="status" className="bh-usage-note">
        {note}
      </span>
    </div>
  );
}
