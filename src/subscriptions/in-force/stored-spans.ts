import type { Catalogs } from '../../catalog/catalogs.js';
import type { PlanSpan } from '../../generated/prisma/client.js';
import type { PlanHolder, Span } from './plan-in-force.js';

export function periodsOf(
  span: Pick<PlanSpan, 'anchorAt' | 'firstPeriodStart' | 'firstPeriodEnd'>,
): Pick<Span, 'anchorMs' | 'firstPeriod'> {
  const { anchorAt, firstPeriodStart: start, firstPeriodEnd: end } = span;
  return {
    anchorMs: anchorAt?.getTime() ?? null,
    firstPeriod: start && end && { startMs: start.getTime(), endMs: end.getTime() },
  };
}

/** For asking which plan and period apply. It does not know statuses. The plan versions must be loaded. */
export function holderOf(spans: PlanSpan[], catalogs: Catalogs): PlanHolder {
  return {
    isAdmin: false,
    spans: spans.map((span) => ({
      ...periodsOf(span),
      subscriptionId: span.subscriptionId,
      status: 'active',
      plan: catalogs.version(span.planVersionId),
      startsMs: span.startsAt.getTime(),
      endsMs: span.endsAt?.getTime() ?? null,
    })),
  };
}
