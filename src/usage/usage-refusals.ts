import { invalid, notFound, Refusal, type ErrorCode } from '../platform/errors.js';
import type { Subject } from '../platform/http/call.js';
import { fromMicros } from '../platform/money/micros.js';
import type { Refusing, Report } from './metering/report.js';

export const USAGE_REFUSALS: ErrorCode[] = [
  'subscription_required',
  'insufficient_credits',
  'limit_exceeded',
  'spend_cap_reached',
  'idempotency_conflict',
];

/** A personal account has its user's id. */
export type Party = Pick<Subject, 'accountId' | 'userId'>;

interface Links {
  upgradeUrl: string;
  creditsUrl: string;
}

export function billingLinks(publicUrl: string, product: string, { accountId, userId }: Party): Links {
  const org = accountId === userId ? '' : `&org=${accountId}`;
  const page = `${publicUrl}/billing?product=${encodeURIComponent(product)}${org}`;
  return { upgradeUrl: `${page}#plans`, creditsUrl: `${page}#credits` };
}

/** What the caller is told of a report that is not recorded. */
export function refusalOf(
  outcome: Refusing,
  { product, meter }: Pick<Report, 'product' | 'meter'>,
  { upgradeUrl, creditsUrl }: Links,
): Refusal {
  const { requiredPlan } = outcome;
  const upgrade = { upgradeUrl, requiredPlan };
  switch (outcome.refused) {
    case 'no_plan':
      return new Refusal('subscription_required', `The account has no plan for ${product}.`, upgrade);
    case 'meter_not_in_plan':
      return new Refusal('subscription_required', `The account's plan does not include ${meter.key}.`, upgrade);
    case 'limit_exceeded': {
      const standing = { limit: fromMicros(outcome.limit), usage: fromMicros(outcome.usage) };
      const message = `This would pass the plan's limit of ${standing.limit} for ${meter.key}.`;
      return new Refusal('limit_exceeded', message, { ...upgrade, ...standing });
    }
    case 'insufficient_credits': {
      const requiredAmount = fromMicros(outcome.requiredMicros);
      const currentBalance = fromMicros(outcome.balanceMicros);
      const message = `This costs ${requiredAmount} in credits, and the account does not have that much available.`;
      return new Refusal('insufficient_credits', message, { creditsUrl, currentBalance, requiredAmount, requiredPlan });
    }
    case 'spend_cap_reached': {
      const requiredAmount = fromMicros(outcome.requiredMicros);
      const message = `This costs ${requiredAmount}, which would pass the account's cap on this month's overage.`;
      return new Refusal('spend_cap_reached', message, {
        ...upgrade,
        creditsUrl,
        requiredAmount,
      });
    }
    case 'hold_closed':
      return new Refusal('conflict', `This hold has been ${outcome.status}.`);
    case 'hold_pruned':
      return notFound('hold');
    case 'idempotency_conflict':
      return new Refusal('idempotency_conflict', 'This idempotency key or hold was used with another quantity.');
    case 'out_of_window':
      return invalid('timestamp', 'must lie between 35 days back and 5 minutes ahead');
    case 'too_large':
      return invalid('quantity', 'would take a total beyond what can be stored');
  }
}
