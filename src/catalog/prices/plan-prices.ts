import { Injectable } from '@nestjs/common';
import { PriceProvider, type PriceTerms } from '../../payments/price-provider.js';
import { toMinorUnits } from '../../platform/money/currency.js';
import { Database } from '../../platform/database/database.js';
import type { PlanVersion } from '../catalog.js';
import { Catalogs } from '../catalogs.js';

export type Term = keyof PlanVersion['priceMicros'];

export function productIdOf(plan: string): string {
  return `billing_hub_${plan.replace(/[^\w-]/g, '_')}`;
}

/** The amount is in the lookup key, so that two databases on one Stripe account never share a wrong price. */
export function priceTermsOf(plan: PlanVersion, term: Term, currency: string): PriceTerms {
  const amountMicros = plan.priceMicros[term];
  if (amountMicros === undefined) throw new Error(`The plan ${plan.key} has no price for "${term}"`);
  return {
    lookupKey: `${plan.key}_${term}_v${plan.version}_${toMinorUnits(amountMicros, currency)}${currency}`,
    product: { id: productIdOf(plan.key), name: plan.name, plan: plan.key },
    amountMicros,
    currency,
    interval: term === 'once' ? null : term,
    version: plan.version,
  };
}

/** Maps plan versions to Stripe's prices, and back. */
@Injectable()
export class PlanPrices {
  constructor(
    private readonly database: Database,
    private readonly provider: PriceProvider,
    private readonly catalogs: Catalogs,
  ) {}

  /** The price is made in Stripe if need be. */
  async idOf(plan: PlanVersion, term: Term): Promise<string> {
    const { planPrice: table } = this.database.prisma;
    const where = { planVersionId: plan.id, term };
    const stored = await table.findFirst({ where });
    if (stored) return stored.priceId;
    const priceId = await this.provider.ensurePrice(priceTermsOf(plan, term, this.catalogs.current.currency));
    await table.createMany({ data: { ...where, priceId }, skipDuplicates: true });
    return priceId;
  }

  /** A price that finance has added to a plan's product stands for the plan's newest version, or the one in `held`. */
  async planOf(priceId: string, productId: string | null, held?: PlanVersion): Promise<PlanVersion | undefined> {
    const stored = await this.database.prisma.planPrice.findUnique({ where: { priceId } });
    if (!stored)
      return [...this.catalogs.allVersions(), held ?? []].flat().findLast(({ key }) => productIdOf(key) === productId);
    await this.catalogs.loadVersions([stored.planVersionId]);
    return this.catalogs.version(stored.planVersionId);
  }
}
