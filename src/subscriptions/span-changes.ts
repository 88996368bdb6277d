// How a subscription's spans follow its state. Time that has passed is never given another plan. It is pure.
import type { PlanSpan } from '../generated/prisma/client.js';
import { monthFromAnchor } from './in-force/periods.js';
import { periodOf } from './in-force/plan-in-force.js';
import { periodsOf } from './in-force/stored-spans.js';
import { earliest, hasPlanAt, isSameTime, lapsesAt, type Subscription } from './subscription.js';

type SpanTerms = Omit<PlanSpan, 'accountId' | 'id' | 'subscriptionId'>;
type FirstPeriod = Pick<SpanTerms, 'firstPeriodStart' | 'firstPeriodEnd'>;

interface SpanChanges {
  /** The new end of the last span. */
  endsAt?: Date | null;
  opened?: SpanTerms;
}

/** `last` is the subscription's newest span. */
export function spanChanges(
  subscription: Subscription,
  last: SpanTerms | undefined,
  now: Date,
  graceDays: number,
): SpanChanges {
  const lapse = lapsesAt(subscription, graceDays);
  const open = last && (!last.endsAt || last.endsAt > now) ? last : undefined;
  const closing = (at: Date): SpanChanges => (open ? { endsAt: at > open.startsAt ? at : open.startsAt } : {});
  if (!hasPlanAt(subscription, now, graceDays)) return closing(earliest(lapse, now) ?? now);

  const { planVersionId, anchorAt, startedAt } = subscription;
  const first = firstPeriodOf(subscription, last, open, now);
  const isUnchanged =
    open?.planVersionId === planVersionId &&
    isSameTime(open.anchorAt, anchorAt) &&
    isSameTime(open.firstPeriodEnd, first.firstPeriodEnd);
  if (isUnchanged) return isSameTime(open.endsAt, lapse) ? {} : { endsAt: lapse };
  // A subscription that is first seen with its plan has had it from its start, which a late report may reach back to.
  const startsAt = last || startedAt > now ? now : startedAt;
  return { ...closing(now), opened: { planVersionId, anchorAt, startsAt, endsAt: lapse, ...first } };
}

function firstPeriodOf(
  { status, trialEnd, anchorAt, startedAt }: Subscription,
  last: SpanTerms | undefined,
  open: SpanTerms | undefined,
  now: Date,
): FirstPeriod {
  const runningSince = open && new Date(periodOf(periodsOf(open), now.getTime()).startMs);
  if (status === 'trialing' && trialEnd && !isSameTime(trialEnd, last?.firstPeriodEnd ?? null)) {
    return { firstPeriodStart: runningSince ?? (last ? now : startedAt), firstPeriodEnd: trialEnd };
  }
  if (last && isSameTime(last.anchorAt, anchorAt)) {
    return { firstPeriodStart: last.firstPeriodStart, firstPeriodEnd: last.firstPeriodEnd };
  }
  if (!runningSince || !anchorAt) return { firstPeriodStart: null, firstPeriodEnd: null };
  // An upgrade that moves the anchor keeps the period's usage, so that period runs on to the new anchor's next turn.
  const { endMs } = monthFromAnchor(anchorAt.getTime(), Math.max(now.getTime(), anchorAt.getTime()));
  return { firstPeriodStart: runningSince, firstPeriodEnd: new Date(endMs) };
}
