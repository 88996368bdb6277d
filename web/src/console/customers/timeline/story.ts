// An entry of the timeline in plain words.
import type { CreditTransaction, TimelineEntry } from '#client/generated/admin.js';
import type { BillingEvent } from '#client/generated/api.js';
import { formatNumber, labelOf } from '../../../shared/format.js';
import { describeLimit, describeRate } from '../../parts/terms.js';
import { dotted } from '../../parts/text.js';
import type { Scope } from '../../scope.js';
import { tellEvent, type Story } from './event-story.js';

type Report = NonNullable<TimelineEntry['report']>;

/** The second title is for an entry that adds credits, where a kind goes both ways. */
const TITLES: Record<CreditTransaction['kind'], [string, string?]> = {
  deposit: ['Bought credits'],
  auto_reload: ['Auto-reload'],
  grant: ['Credits granted'],
  signup: ['Credits for signing up'],
  referral: ['Credits for a referral'],
  import: ['Balance imported'],
  correction: ['Balance corrected'],
  usage: ['Usage above the limit'],
  overage: ['Credits paid towards invoiced overage'],
  expiry: ['Unused credits expired'],
  refund: ['Credits taken back for a refund', 'Credits returned after a failed refund'],
  dispute: ['Credits taken back for a dispute', 'Credits returned after a dispute'],
};

export function tell({ transaction, report, event }: TimelineEntry, scope: Scope): Story {
  if (event) return tellEvent(event as BillingEvent, scope);
  const cause = report && tellReport(report, scope);
  if (transaction) return { ...tellTransaction(transaction, scope), ...cause };
  return { title: 'Overage', ...cause, figure: scope.money(report?.accrued ?? 0), note: 'To be invoiced' };
}

function tellTransaction(
  { kind, amount, balanceAfter, product, meter, reason }: CreditTransaction,
  scope: Scope,
): Story {
  const [title, whenAdded = title] = TITLES[kind] ?? [labelOf(kind)];
  return {
    title: amount > 0 ? whenAdded : title,
    explanation: dotted(
      product && scope.productName(product),
      meter && scope.meterName(meter),
      kind === 'usage' && 'Its report is no longer kept',
      reason,
    ),
    figure: scope.movement(amount),
    note: `Balance ${scope.money(balanceAfter)}`,
    tone: amount > 0 ? 'good' : undefined,
  };
}

function tellReport(report: Report, scope: Scope): Pick<Story, 'title' | 'explanation'> {
  const { kind, product, meter, quantity, usageAfter, overage, limit, rate, plan, planVersion, isDeal } = report;
  const [amount, level] = [formatNumber(quantity), formatNumber(usageAfter)];
  const [what, effect] = {
    count: [amount, `Brought the period to ${level}`],
    change: [`changed by ${amount}`, `Brought the level to ${level}`],
    set: [`set to ${amount}`, `Brought the level to ${level}`],
    ignored: [`set to ${amount}`, `Left the level at ${level}`],
    carry: ['carried into a new month', `The level was ${level}`],
  }[kind];
  const terms = isDeal ? 'a custom deal' : plan && `${scope.planName(plan)}, version ${planVersion}`;
  const allowance = limit === null ? '' : `, against a limit of ${describeLimit(limit)}`;
  const price = rate ? ` at ${describeRate(rate, scope.money)}` : '';
  return {
    title: dotted(scope.productName(product), `${scope.meterName(meter)}: ${what}`),
    explanation: `${effect}${allowance}. ${formatNumber(overage)} charged${price}${terms ? `, on ${terms}` : ''}.`,
  };
}
