import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { AccountLocks } from '../accounts/account-locks.js';
import { CustomerSync } from '../accounts/customers/customer-sync.js';
import { Catalogs } from '../catalog/catalogs.js';
import { PlanPrices } from '../catalog/prices/plan-prices.js';
import { CheckoutKinds } from '../checkout/checkout-kinds.js';
import { CheckoutOpener } from '../checkout/checkout-opener.js';
import { UNDECIDED } from '../checkout/checkout-record.js';
import type { Checkout } from '../generated/prisma/client.js';
import type { CheckoutState } from '../payments/payment-provider.js';
import { PriceProvider } from '../payments/price-provider.js';
import { SubscriptionProvider } from '../payments/subscription-provider.js';
import { Clock } from '../platform/clock.js';
import { Database } from '../platform/database/database.js';
import { invalid } from '../platform/errors.js';
import type { Subject } from '../platform/http/call.js';
import { overlapping, requireRoom } from './overlap.js';
import { SubscriptionBook } from './subscription-book.js';
import { SubscriptionSync } from './sync/subscription-sync.js';
import { newSubscription } from './subscription.js';
import type { PlanCheckoutAnswer, PlanCheckoutRequest } from './subscriptions.dto.js';
import { termsToBuy, type Terms } from './in-force/terms.js';
import { mayStartTrial } from './trials.js';

/** Sells plans: a subscription, or a purchase with one payment. */
@Injectable()
export class PlanCheckouts {
  constructor(
    private readonly database: Database,
    private readonly opener: CheckoutOpener,
    private readonly book: SubscriptionBook,
    private readonly sync: CustomerSync,
    private readonly prices: PlanPrices,
    private readonly codes: PriceProvider,
    private readonly provider: SubscriptionProvider,
    private readonly locks: AccountLocks,
    private readonly catalogs: Catalogs,
    private readonly clock: Clock,
    subscriptionSync: SubscriptionSync,
    kinds: CheckoutKinds,
  ) {
    kinds.register({ kind: 'subscription', fulfil: async (checkout) => void (await subscriptionSync.run(checkout)) });
    kinds.register({ kind: 'purchase', fulfil: (checkout, state) => this.completePurchase(checkout, state) });
  }

  async start(subject: Subject, request: PlanCheckoutRequest): Promise<PlanCheckoutAnswer> {
    const { accountId } = subject;
    const { promoCode, returnUrl, cancelUrl, idempotencyKey } = request;
    const catalog = this.catalogs.current;
    const members = await this.database.prisma.membership.count({ where: { orgId: accountId } });
    const terms = termsToBuy(request, members, catalog);
    const { plan, term, seats } = terms;
    const kind = term === 'once' ? 'purchase' : 'subscription';
    const isRepeat =
      idempotencyKey && (await this.database.prisma.checkout.count({ where: { accountId, kind, idempotencyKey } }));
    if (!isRepeat) await this.requireRoomFor(accountId, terms);

    const wantsTrial = plan.trialDays > 0 && request.trial !== false;
    const { url, trialDays } = await this.opener.open({
      kind,
      subject,
      returnUrl,
      cancelUrl,
      idempotencyKey,
      plan: { planVersionId: plan.id, interval: term === 'once' ? null : term, seats, promoCode: promoCode ?? null },
      purchase: {
        mode: term === 'once' ? 'payment' : 'subscription',
        name: plan.name,
        amountMicros: (plan.priceMicros[term] ?? 0n) * BigInt(seats),
        currency: catalog.currency,
        price: { id: await this.prices.idOf(plan, term), quantity: seats },
        promotionCodeId: promoCode && (await this.promotionCodeId(promoCode)),
        trial: wantsTrial ? { days: plan.trialDays, needsCard: plan.trialNeedsCard } : undefined,
      },
      mayStartTrial: (tx) => mayStartTrial(tx, subject, this.clock.now()),
    });
    return { checkoutUrl: url, trialDays };
  }

  /** A checkout may have been paid a moment ago, with its event still on the way. */
  private async requireRoomFor(accountId: string, { plan }: Terms): Promise<void> {
    const where = { accountId, planVersionId: { not: null }, status: { in: UNDECIDED } };
    if ((await this.database.prisma.checkout.count({ where })) > 0) await this.sync.run(accountId);
    requireRoom(await this.book.all(accountId), plan, this.catalogs, this.clock.now());
  }

  private async promotionCodeId(code: string): Promise<string> {
    const id = await this.codes.findPromotionCode(code);
    if (!id) throw invalid('promoCode', 'is unknown, or no longer valid');
    return id;
  }

  private async completePurchase(checkout: Checkout, { paymentId }: CheckoutState): Promise<void> {
    const { accountId, id: checkoutId, planVersionId, seats } = checkout;
    if (planVersionId === null || seats === null) throw new Error(`The checkout ${checkoutId} names no plan`);
    await this.catalogs.loadVersions([planVersionId]);
    const purchase = await this.locks.hold(accountId, async (tx) => {
      const held = await this.book.all(accountId, tx);
      const earlier = held.find((subscription) => subscription.checkoutId === checkoutId);
      if (earlier) return earlier;
      const startedAt = this.clock.now();
      const same = overlapping(held, this.catalogs.version(planVersionId), this.catalogs, startedAt);
      const isSurplus = same.some(({ source }) => source === 'purchase');
      const terms = { planVersionId, seats, source: 'purchase', status: 'purchased', startedAt, checkoutId, isSurplus };
      return this.book.save(tx, null, newSubscription({ accountId, id: randomUUID(), ...terms }));
    });
    if (purchase.isSurplus && paymentId) await this.provider.refundDuplicate(paymentId);
  }
}
