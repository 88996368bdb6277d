import { Injectable } from '@nestjs/common';
import { presentUser, WITH_ACCOUNTS } from '../../accounts/directory/directory.dto.js';
import { Credits } from '../../credits/credits.js';
import { RELOAD_KIND } from '../../credits/reloads/reload-rules.js';
import type { LedgerKind } from '../../credits/wallet.js';
import { Deals } from '../../entitlements/deals/deals.js';
import { Entitlements } from '../../entitlements/entitlements.js';
import { isoTime, isoTimeOrNull } from '../../platform/clock.js';
import { Config, type Mode } from '../../platform/config/config.js';
import { Database } from '../../platform/database/database.js';
import { notFound } from '../../platform/errors.js';
import type { RouteCall } from '../../platform/http/call.js';
import { readPage, type Page, type PageRequest } from '../../platform/http/paging.js';
import { fromMicros } from '../../platform/money/micros.js';
import type { AccountAnswer, DepositAnswer } from './accounts.dto.js';

const DASHBOARDS: Record<Mode, string | null> = {
  live: 'https://dashboard.stripe.com',
  test: 'https://dashboard.stripe.com/test',
  sandbox: null,
};

// A grant has its entry's id, and there are far fewer grants than entries to search.
const DEPOSITS_SQL = `
  SELECT g.id, g.sequence, g.kind, g.amount_micros AS credited, g.created_at, payment_id,
    coalesce(refund_micros, 0) AS refunded, coalesce(dispute_micros, 0) AS disputed
  FROM credit_grants g JOIN ledger_entries USING (account_id, sequence)
  JOIN (
    SELECT account_id, id AS cause_id, payment_id FROM checkouts
    UNION ALL SELECT account_id, id, payment_id FROM reloads
  ) causes USING (account_id, cause_id)
  LEFT JOIN take_backs USING (account_id, cause_id)
  WHERE account_id = $1 AND g.kind IN ('deposit', '${RELOAD_KIND}') AND payment_id IS NOT NULL
    AND ($2::bigint IS NULL OR g.sequence < $2)
  ORDER BY g.sequence DESC LIMIT $3`;

type DepositRow = Record<'id' | 'sequence' | 'credited' | 'payment_id' | 'refunded' | 'disputed', string> & {
  kind: LedgerKind;
  created_at: Date;
};

/** One account as an operator sees it. None of it calls Stripe. */
@Injectable()
export class AccountRecords {
  constructor(
    private readonly database: Database,
    private readonly credits: Credits,
    private readonly entitlements: Entitlements,
    private readonly deals: Deals,
    private readonly config: Config,
  ) {}

  /** Gives the id back, if an account has it. */
  async known(id: string): Promise<string> {
    if ((await this.database.prisma.account.count({ where: { id } })) === 0) throw notFound('account');
    return id;
  }

  async read(id: string, call: RouteCall): Promise<AccountAnswer> {
    const { account, stripeCustomer } = this.database.prisma;
    const found = await account.findUnique({ where: { id }, include: { user: { include: WITH_ACCOUNTS }, org: true } });
    if (!found) throw notFound('account');
    const { user, org } = found;
    const subject = { accountId: id, userId: user?.id ?? null, membership: null };
    const { products } = await this.entitlements.all({ ...call, subject });
    const customerId = (await stripeCustomer.findUnique({ where: { accountId: id } }))?.customerId;
    return {
      id,
      kind: org ? 'org' : 'user',
      name: org?.name ?? user?.email ?? user?.externalId ?? null,
      closedAt: isoTimeOrNull(org?.deletedAt ?? user?.erasedAt),
      createdAt: isoTime(found.createdAt),
      user: user && presentUser(user),
      org: org && { slug: org.slug },
      stripe: customerId ? { customerId, url: dashboardUrl(this.config.mode, customerId) } : null,
      credits: await this.credits.summary(id),
      products,
      deals: (await this.deals.list(id)).data,
    };
  }

  deposits(accountId: string, page: PageRequest): Promise<Page<DepositAnswer>> {
    return readPage(
      page,
      async ({ lt }, take) => (await this.database.pool.query<DepositRow>(DEPOSITS_SQL, [accountId, lt, take])).rows,
      (row) => BigInt(row.sequence),
      presentDeposit,
    );
  }
}

export function dashboardUrl(mode: Mode, customerId: string): string | null {
  const dashboard = DASHBOARDS[mode];
  return dashboard && `${dashboard}/customers/${encodeURIComponent(customerId)}`;
}

function presentDeposit({ id, kind, ...row }: DepositRow): DepositAnswer {
  const [credited, refunded, disputed] = [BigInt(row.credited), BigInt(row.refunded), BigInt(row.disputed)];
  return {
    id,
    kind,
    amount: fromMicros(credited),
    createdAt: isoTime(row.created_at),
    paymentId: row.payment_id,
    refunded: fromMicros(refunded),
    disputed: fromMicros(disputed),
    refundable: fromMicros(credited - refunded - disputed),
  };
}
