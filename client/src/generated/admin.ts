// Generated from openapi/openapi.json by `npm run generate`. Do not edit it.

export interface AdminApi {
  routes: AdminRoutes;
}
export interface AdminRoutes {
  'GET /api/admin/accounts': {
    input: {
      /**
       * A part of an email, or of an organisation's name or slug. Or a whole id: the hub's, the sign-in provider's or Stripe's.
       */
      search?: string | null;
      kind?: 'user' | 'org';
      /**
       * Only those with a subscription, purchase or gift of it that has not ended.
       */
      plan?: string;
      /**
       * Of `plan`.
       */
      planVersion?: number | string | null;
      /**
       * From 1 to 1000; 50 if left out.
       */
      limit?: number | string | null;
      /**
       * The `nextCursor` of the page before.
       */
      cursor?: string | null;
    };
    output: {
      data: AccountSummary[];
      nextCursor: string | null;
    };
  };
  'GET /api/admin/accounts/{id}': {
    input: {
      id: string;
    };
    output: AccountRecord;
  };
  'GET /api/admin/accounts/{id}/deposits': {
    input: {
      id: string;
      /**
       * From 1 to 1000; 50 if left out.
       */
      limit?: number | string | null;
      /**
       * The `nextCursor` of the page before.
       */
      cursor?: string;
    };
    output: {
      data: Deposit[];
      nextCursor: string | null;
    };
  };
  'GET /api/admin/accounts/{id}/invoices': {
    input: {
      id: string;
      /**
       * From 1 to 1000; 50 if left out.
       */
      limit?: number | string | null;
      /**
       * The `nextCursor` of the page before.
       */
      cursor?: string;
    };
    output: {
      data: Invoice[];
      nextCursor: string | null;
    };
  };
  'GET /api/admin/accounts/{id}/timeline': {
    input: {
      id: string;
      /**
       * Everything if left out.
       */
      topic?: 'usage' | 'credits' | 'plans' | 'payments';
      /**
       * From 1 to 1000; 50 if left out.
       */
      limit?: number | string | null;
      /**
       * The `nextCursor` of the page before.
       */
      cursor?: string | null;
    };
    output: {
      data: TimelineEntry[];
      nextCursor: string | null;
    };
  };
  'GET /api/admin/audit': {
    input: {
      actorId?: string;
      accountId?: string;
      /**
       * Included.
       */
      from?: string;
      /**
       * Excluded.
       */
      to?: string;
      /**
       * From 1 to 1000; 50 if left out.
       */
      limit?: number | string | null;
      /**
       * The `nextCursor` of the page before.
       */
      cursor?: string;
    };
    output: {
      data: AuditEntry[];
      nextCursor: string | null;
    };
  };
  'GET /api/admin/catalog': {
    input: {};
    output: CatalogOverview;
  };
  'POST /api/admin/catalog/migrate': {
    input: {
      plan: string;
      /**
       * Move only those on this version.
       */
      fromVersion?: number | string | null;
      /**
       * Change nothing, and do not ask Stripe.
       */
      dryRun?: boolean | null;
    };
    output: PlanMigration;
  };
  'POST /api/admin/credits': {
    input: {
      /**
       * The user, by email. The X-User-Email header does the same.
       */
      userEmail?: string | null;
      /**
       * The user, by the sign-in provider's `sub`. Or the X-User-Id header.
       */
      userId?: string | null;
      /**
       * An organisation's id, or "personal". If left out, the user's default account applies. Or the X-Org-Id header.
       */
      orgId?: string | null;
      /**
       * The hub's id of a user or an organisation, in place of the other three.
       */
      accountId?: string | null;
      /**
       * A negative amount corrects.
       */
      amount: number | string;
      /**
       * It stays in the ledger, where the customer sees it too.
       */
      reason: string;
      /**
       * The ledger calls a promotional one `grant`. It is that if left out.
       */
      kind?: ('promotional' | 'referral') | null;
      /**
       * When what is left of the grant expires.
       */
      expiresAt?: string | null;
      /**
       * The lowest is spent first. It is 50 if left out, as on purchased credits.
       */
      priority?: number | string | null;
      /**
       * Makes a repeat of this request harmless. The Idempotency-Key header does the same.
       */
      idempotencyKey?: string | null;
    };
    output: GrantedCredits;
  };
  'GET /api/admin/customers': {
    input: {
      /**
       * A part of an email, or a whole id: the hub's, the sign-in provider's or Stripe's.
       */
      search?: string | null;
      admin?: string | null;
      /**
       * Only those who arrived with another user's email.
       */
      clashing?: string | null;
      /**
       * From 1 to 1000; 50 if left out.
       */
      limit?: number | string | null;
      /**
       * The `nextCursor` of the page before.
       */
      cursor?: string;
    };
    output: {
      data: Customer[];
      nextCursor: string | null;
    };
  };
  'GET /api/admin/customers/{id}': {
    input: {
      id: string;
    };
    output: Customer;
  };
  'PATCH /api/admin/customers/{id}': {
    input: {
      id: string;
      admin?: boolean | null;
      /**
       * The next request with this `userId` and another email replaces it again.
       */
      email?: string | null;
    };
    output: Customer;
  };
  'POST /api/admin/customers/{id}/erase': {
    input: {
      id: string;
    };
    output: Erasure;
  };
  'GET /api/admin/customers/{id}/export': {
    input: {
      id: string;
    };
    output: CustomerExport;
  };
  'POST /api/admin/customers/{id}/sync': {
    input: {
      id: string;
    };
    output: {
      data: Subscription[];
      nextCursor: string | null;
    };
  };
  'POST /api/admin/deliveries/{id}/retry': {
    input: {
      id: string;
    };
    output: WebhookDelivery;
  };
  'GET /api/admin/events': {
    input: {
      /**
       * A type, or a group such as `credits.*`.
       */
      type?: string | null;
      /**
       * Only events of this product, and those that concern a whole account.
       */
      product?: string;
      accountId?: string;
      orgId?: string;
      /**
       * Only the events of this user's own account.
       */
      userEmail?: string | null;
      userId?: string | null;
      /**
       * Included.
       */
      from?: string;
      /**
       * Excluded.
       */
      to?: string;
      /**
       * From 1 to 1000; 50 if left out.
       */
      limit?: number | string | null;
      /**
       * The `nextCursor` of the page before.
       */
      cursor?: string;
    };
    output: {
      data: Event[];
      nextCursor: string | null;
    };
  };
  'GET /api/admin/events/{id}': {
    input: {
      id: string;
    };
    output: Event;
  };
  'POST /api/admin/keys': {
    input: {
      /**
       * What the key is for.
       */
      name: string;
      /**
       * The products that it speaks for. "*" stands for all, also those added later.
       */
      products?: string[] | null;
      /**
       * An admin key works everywhere.
       */
      admin?: boolean | null;
      /**
       * The default of `allowDebt` in its reports.
       */
      allowDebt?: boolean | null;
      /**
       * Adopts a secret that callers already use, in place of a new one.
       */
      key?: string | null;
    };
    output: IssuedApiKey;
  };
  'GET /api/admin/keys': {
    input: {
      /**
       * From 1 to 1000; 50 if left out.
       */
      limit?: number | string | null;
      /**
       * The `nextCursor` of the page before.
       */
      cursor?: string;
    };
    output: {
      data: ApiKey[];
      nextCursor: string | null;
    };
  };
  'DELETE /api/admin/keys/{id}': {
    input: {
      id: string;
    };
    output: ApiKey;
  };
  'POST /api/admin/keys/{id}/rotate': {
    input: {
      id: string;
      /**
       * How long the old secret still works. A day if left out.
       */
      overlapSeconds?: number | string | null;
    };
    output: IssuedApiKey;
  };
  'GET /api/admin/orgs': {
    input: {
      /**
       * From 1 to 1000; 50 if left out.
       */
      limit?: number | string | null;
      /**
       * The `nextCursor` of the page before.
       */
      cursor?: string;
      /**
       * An id, or part of a name, a slug or a member's email.
       */
      search?: string | null;
      /**
       * Only those that this user is a member of.
       */
      memberEmail?: string | null;
    };
    output: {
      data: Organisation[];
      nextCursor: string | null;
    };
  };
  'POST /api/admin/orgs': {
    input: {
      /**
       * The user, by email. The X-User-Email header does the same.
       */
      userEmail?: string | null;
      /**
       * The user, by the sign-in provider's `sub`. Or the X-User-Id header.
       */
      userId?: string | null;
      /**
       * An organisation's id, or "personal". If left out, the user's default account applies. Or the X-Org-Id header.
       */
      orgId?: string | null;
      name: string;
      /**
       * Unique. It works in a path in place of the id.
       */
      slug?: string | null;
    };
    output: OrganisationDetail;
  };
  'GET /api/admin/orgs/{id}': {
    input: {
      id: string;
    };
    output: OrganisationDetail;
  };
  'PATCH /api/admin/orgs/{id}': {
    input: {
      id: string;
      name?: string | null;
      /**
       * Unique. It works in a path in place of the id.
       */
      slug?: string | null;
    };
    output: OrganisationDetail;
  };
  'DELETE /api/admin/orgs/{id}': {
    input: {
      id: string;
    };
    output: OrganisationDetail;
  };
  'GET /api/admin/orgs/{id}/members': {
    input: {
      id: string;
      /**
       * From 1 to 1000; 50 if left out.
       */
      limit?: number | string | null;
      /**
       * The `nextCursor` of the page before.
       */
      cursor?: string;
    };
    output: {
      data: Member[];
      nextCursor: string | null;
    };
  };
  'POST /api/admin/orgs/{id}/members': {
    input: {
      id: string;
      email: string;
      /**
       * The default role if left out.
       */
      role?: string | null;
    };
    output: Member;
  };
  'PATCH /api/admin/orgs/{id}/members/{memberId}': {
    input: {
      id: string;
      memberId: string;
      role: string;
    };
    output: Member;
  };
  'DELETE /api/admin/orgs/{id}/members/{memberId}': {
    input: {
      id: string;
      memberId: string;
    };
    output: Member;
  };
  'PUT /api/admin/overrides': {
    input: {
      /**
       * The user, by email. The X-User-Email header does the same.
       */
      userEmail?: string | null;
      /**
       * The user, by the sign-in provider's `sub`. Or the X-User-Id header.
       */
      userId?: string | null;
      /**
       * An organisation's id, or "personal". If left out, the user's default account applies. Or the X-Org-Id header.
       */
      orgId?: string | null;
      /**
       * The hub's id of a user or an organisation, in place of the other three.
       */
      accountId?: string | null;
      product: string;
      /**
       * By meter. -1 or "unlimited" is no limit.
       */
      limits?: {
        [k: string]: number | string;
      } | null;
      /**
       * A list adds to the plan's. Names with false take away.
       */
      features?:
        | (
            | string[]
            | {
                [k: string]: boolean;
              }
          )
        | null;
      values?: {
        [k: string]: '' | string | number | boolean;
      } | null;
      /**
       * By meter, as the catalog writes them, or one price for each unit.
       */
      rates?: {
        [k: string]: {
          /**
           * One price for every unit.
           */
          price?: number | string | null;
          /**
           * Each tier prices the units that fall in it.
           */
          graduated?:
            | {
                /**
                 * The last unit of this tier, counted from the limit. The last tier has none.
                 */
                upTo?: number | string | null;
                price: number | string;
              }[]
            | null;
          /**
           * The tier that the total reaches prices every unit. It needs `pay: invoice`.
           */
          volume?:
            | {
                /**
                 * The last unit of this tier, counted from the limit. The last tier has none.
                 */
                upTo?: number | string | null;
                price: number | string;
              }[]
            | null;
          /**
           * How many units a price is for; 1 if left out. A part costs its share.
           */
          per?: number | string | null;
        };
      } | null;
      endsAt?: string | null;
    };
    output: Deals;
  };
  'GET /api/admin/overrides': {
    input: {
      /**
       * The user, by email. The X-User-Email header does the same.
       */
      userEmail?: string | null;
      /**
       * The user, by the sign-in provider's `sub`. Or the X-User-Id header.
       */
      userId?: string | null;
      /**
       * An organisation's id, or "personal". If left out, the user's default account applies. Or the X-Org-Id header.
       */
      orgId?: string | null;
      /**
       * The hub's id of a user or an organisation, in place of the other three.
       */
      accountId?: string;
    };
    output: Deals;
  };
  'POST /api/admin/refunds': {
    input: {
      /**
       * The id of a deposit's or an auto-reload's entry in the ledger.
       */
      transactionId: string;
      /**
       * In credits. If left out, all that is not refunded yet.
       */
      amount?: number | string | null;
      /**
       * Makes a repeat of this request harmless. The Idempotency-Key header does the same.
       */
      idempotencyKey?: string | null;
    };
    output: Refund;
  };
  'GET /api/admin/reports': {
    input: {
      /**
       * From 1 to 1000; 50 if left out.
       */
      limit?: number | string | null;
      /**
       * The `nextCursor` of the page before.
       */
      cursor?: string;
    };
    output: {
      data: ReportLink[];
      nextCursor: string | null;
    };
  };
  'GET /api/admin/reports/credits': {
    input: {
      /**
       * As YYYY-MM, in UTC. The present one if left out.
       */
      month?: string;
      /**
       * `json` if left out.
       */
      format?: 'json' | 'csv';
    };
    output: CreditsReport;
  };
  'GET /api/admin/reports/ledger': {
    input: {
      /**
       * As YYYY-MM, in UTC. The present one if left out.
       */
      month?: string;
      /**
       * `json` if left out.
       */
      format?: 'json' | 'csv';
    };
    output: LedgerReport;
  };
  'GET /api/admin/reports/subscriptions': {
    input: {
      /**
       * As YYYY-MM, in UTC. The present one if left out.
       */
      month?: string;
      /**
       * `json` if left out.
       */
      format?: 'json' | 'csv';
    };
    output: SubscriptionsReport;
  };
  'GET /api/admin/roles': {
    input: {
      /**
       * From 1 to 1000; 50 if left out.
       */
      limit?: number | string | null;
      /**
       * The `nextCursor` of the page before.
       */
      cursor?: string;
    };
    output: {
      data: Role[];
      nextCursor: string | null;
    };
  };
  'POST /api/admin/roles': {
    input: {
      key: string;
      /**
       * The hub's permissions, or your products' own. `members:*` stands for all that start with `members:`.
       *
       * @maxItems 200
       */
      permissions: string[];
      name?: string | null;
      description?: string | null;
      /**
       * Whether a new member gets it when no role is named. One role has this.
       */
      isDefault?: boolean | null;
    };
    output: Role;
  };
  'GET /api/admin/roles/{key}': {
    input: {
      key: string;
    };
    output: Role;
  };
  'PATCH /api/admin/roles/{key}': {
    input: {
      key: string;
      permissions?: string[] | null;
      name?: string | null;
      description?: string | null;
      /**
       * Whether a new member gets it when no role is named. One role has this.
       */
      isDefault?: boolean | null;
    };
    output: Role;
  };
  'DELETE /api/admin/roles/{key}': {
    input: {
      key: string;
    };
    output: Role;
  };
  'GET /api/admin/session': {
    input: {};
    output: OperatorSession;
  };
  'GET /api/admin/stats': {
    input: {};
    output: Stats;
  };
  'GET /api/admin/stats/months': {
    input: {
      /**
       * How many months, up to the present one. From 1 to 36; 6 if left out.
       */
      count?: number | string | null;
    };
    output: MonthlyStats;
  };
  'GET /api/admin/stats/usage': {
    input: {
      /**
       * How many days, up to today. From 1 to 30; 30 if left out.
       */
      days?: number | string | null;
    };
    output: UsageStats;
  };
  'GET /api/admin/stripe-events': {
    input: {
      /**
       * `failing` gives the failed ones, and the pending ones that have failed before.
       */
      status?: 'pending' | 'synced' | 'ignored' | 'failed' | 'failing';
      /**
       * From 1 to 1000; 50 if left out.
       */
      limit?: number | string | null;
      /**
       * The `nextCursor` of the page before.
       */
      cursor?: string;
    };
    output: {
      data: StripeEvent[];
      nextCursor: string | null;
    };
  };
  'POST /api/admin/stripe-events/{id}/retry': {
    input: {
      id: string;
    };
    output: StripeEvent;
  };
  'POST /api/admin/subscriptions': {
    input: {
      /**
       * The user, by email. The X-User-Email header does the same.
       */
      userEmail?: string | null;
      /**
       * The user, by the sign-in provider's `sub`. Or the X-User-Id header.
       */
      userId?: string | null;
      /**
       * An organisation's id, or "personal". If left out, the user's default account applies. Or the X-Org-Id header.
       */
      orgId?: string | null;
      /**
       * The hub's id of a user or an organisation, in place of the other three.
       */
      accountId?: string | null;
      plan: string;
      /**
       * The account's number of members if left out, and at least 1.
       */
      seats?: number | string | null;
      /**
       * When the plan lapses. If left out, it never does.
       */
      endsAt?: string | null;
    };
    output: Subscription;
  };
  'GET /api/admin/subscriptions': {
    input: {
      accountId?: string;
      plan?: string;
      status?: string;
      /**
       * From 1 to 1000; 50 if left out.
       */
      limit?: number | string | null;
      /**
       * The `nextCursor` of the page before.
       */
      cursor?: string;
    };
    output: {
      data: Subscription[];
      nextCursor: string | null;
    };
  };
  'DELETE /api/admin/subscriptions/{id}': {
    input: {
      id: string;
    };
    output: Subscription;
  };
  'POST /api/admin/subscriptions/{id}/cancel': {
    input: {
      id: string;
      /**
       * End it now, without a refund, and not at the end of the paid term.
       */
      immediately?: boolean | null;
      /**
       * It is not needed: asking for the state that it has changes nothing.
       */
      idempotencyKey?: string | null;
    };
    output: Subscription;
  };
  'GET /api/admin/verify': {
    input: {
      /**
       * Also compare deposits and reloads with Stripe's payments.
       */
      stripe?: string | null;
    };
    output: Verification;
  };
  'POST /api/admin/webhook-endpoints': {
    input: {
      url: string;
      /**
       * Types, or groups such as `credits.*`. If empty, all.
       */
      events?: string[] | null;
      /**
       * If empty, all. Events that concern a whole account always pass.
       */
      products?: string[] | null;
      description?: string | null;
    };
    output: WebhookEndpointWithSecret;
  };
  'GET /api/admin/webhook-endpoints': {
    input: {
      /**
       * From 1 to 1000; 50 if left out.
       */
      limit?: number | string | null;
      /**
       * The `nextCursor` of the page before.
       */
      cursor?: string;
    };
    output: {
      data: WebhookEndpoint[];
      nextCursor: string | null;
    };
  };
  'GET /api/admin/webhook-endpoints/{id}': {
    input: {
      id: string;
    };
    output: WebhookEndpoint;
  };
  'PATCH /api/admin/webhook-endpoints/{id}': {
    input: {
      id: string;
      url?: string | null;
      /**
       * Types, or groups such as `credits.*`. If empty, all.
       */
      events?: string[] | null;
      /**
       * If empty, all. Events that concern a whole account always pass.
       */
      products?: string[] | null;
      description?: string | null;
      /**
       * Disabling fails what is pending. After enabling, replay what was missed.
       */
      enabled?: boolean | null;
    };
    output: WebhookEndpoint;
  };
  'DELETE /api/admin/webhook-endpoints/{id}': {
    input: {
      id: string;
    };
    output: WebhookEndpoint;
  };
  'GET /api/admin/webhook-endpoints/{id}/deliveries': {
    input: {
      id: string;
      status?: 'pending' | 'succeeded' | 'failed';
      /**
       * From 1 to 1000; 50 if left out.
       */
      limit?: number | string | null;
      /**
       * The `nextCursor` of the page before.
       */
      cursor?: string;
    };
    output: {
      data: WebhookDelivery[];
      nextCursor: string | null;
    };
  };
  'POST /api/admin/webhook-endpoints/{id}/replay': {
    input: {
      id: string;
      since: string;
    };
    output: WebhookReplay;
  };
  'POST /api/admin/webhook-endpoints/{id}/rotate': {
    input: {
      id: string;
      /**
       * How long the old secret still works. A day if left out.
       */
      overlapSeconds?: number | string | null;
    };
    output: WebhookEndpointWithSecret;
  };
  'POST /api/admin/webhook-endpoints/{id}/test': {
    input: {
      id: string;
      /**
       * `webhook.test` if left out. Any other has example data.
       */
      type?: string | null;
    };
    output: WebhookDelivery;
  };
  'POST /api/admin/webhook-endpoints/deliveries/{id}/retry': {
    input: {
      id: string;
    };
    output: WebhookDelivery;
  };
  'POST /sandbox/card': {
    input: {
      /**
       * The user, by email. The X-User-Email header does the same.
       */
      userEmail?: string | null;
      /**
       * The user, by the sign-in provider's `sub`. Or the X-User-Id header.
       */
      userId?: string | null;
      /**
       * An organisation's id, or "personal". If left out, the user's default account applies. Or the X-Org-Id header.
       */
      orgId?: string | null;
      card: string | number;
    };
    output: SandboxCard;
  };
  'POST /sandbox/clock': {
    input: {
      to?: string | null;
      /**
       * It may have a fraction.
       */
      advanceDays?: number | string | null;
    };
    output: SandboxTime;
  };
  'POST /sandbox/faults': {
    input: {
      webhooks?: ('normal' | 'duplicate' | 'shuffle' | 'drop') | null;
      api?: {
        /**
         * Answer with this status, without acting.
         */
        status?: number | string | null;
        /**
         * Act, then close the connection, or answer `status` if that is given too.
         */
        dropReply?: boolean | null;
        /**
         * How many of the next requests to `/v1` fail. 0 ends the fault.
         */
        count: number | string;
      } | null;
    };
    output: SandboxFaults;
  };
  'GET /sandbox/mail': {
    input: {
      /**
       * Only the mail to this address.
       */
      to?: string | null;
      /**
       * From 1 to 1000; 50 if left out.
       */
      limit?: number | string | null;
      /**
       * The `nextCursor` of the page before.
       */
      cursor?: string;
    };
    output: {
      data: SandboxMail[];
      nextCursor: string | null;
    };
  };
  'POST /sandbox/settle': {
    input: {};
    output: SandboxTime;
  };
}
export interface AccountSummary {
  /**
   * Also the id of its user or organisation.
   */
  id: string;
  kind: 'user' | 'org';
  /**
   * An organisation's name, or a user's email or else `userId`. Null once erased.
   */
  name: string | null;
  /**
   * When its user was erased, or its organisation deleted.
   */
  closedAt: string | null;
  createdAt: string;
  balance: number;
  /**
   * Its subscriptions, purchases and given plans that have not ended.
   */
  plans: {
    plan: string;
    planVersion: number;
    status: string;
  }[];
}
export interface AccountRecord {
  /**
   * Also the id of its user or organisation.
   */
  id: string;
  kind: 'user' | 'org';
  /**
   * An organisation's name, or a user's email or else `userId`. Null once erased.
   */
  name: string | null;
  /**
   * When its user was erased, or its organisation deleted.
   */
  closedAt: string | null;
  createdAt: string;
  user: Customer | null;
  org: {
    slug: string;
  } | null;
  /**
   * Null until its first checkout.
   */
  stripe: {
    customerId: string;
    /**
     * The customer in Stripe's test or live dashboard. Null in the sandbox.
     */
    url: string | null;
  } | null;
  credits: Credits;
  products: {
    [k: string]: Entitlement;
  };
  /**
   * The account's deals that are in force.
   */
  deals: {
    product: string;
    /**
     * -1 for no limit.
     */
    limits: {
      [k: string]: number;
    };
    features: {
      [k: string]: boolean;
    };
    values: {
      [k: string]: string | number | boolean;
    };
    rates: {
      [k: string]: {
        model: 'flat' | 'graduated' | 'volume';
        /**
         * How many units a price is for.
         */
        per: number;
        /**
         * A flat rate has one.
         */
        tiers: {
          upTo: number | null;
          price: number;
        }[];
      };
    };
    startsAt: string;
    endsAt: string | null;
  }[];
}
export interface Customer {
  /**
   * The hub's id of the user, and of their personal account.
   */
  id: string;
  /**
   * The sign-in provider's `sub`.
   */
  userId: string | null;
  email: string | null;
  /**
   * An address that they arrived with, but that another user has.
   */
  clashingEmail: string | null;
  admin: boolean;
  balance: number;
  defaultOrgId: string | null;
  orgs: {
    id: string;
    name: string;
    role: string;
  }[];
  createdAt: string;
}
export interface Credits {
  /**
   * Below zero, it is a debt.
   */
  balance: number;
  held: number;
  /**
   * The balance without what is held.
   */
  available: number;
  currency: string;
  /**
   * What the balance consists of, in the order in which it is spent.
   */
  grants: {
    id: string;
    kind: string;
    amount: number;
    remaining: number;
    priority: number;
    expiresAt: string | null;
    createdAt: string;
  }[];
  autoReload: {
    enabled: boolean;
    threshold: number | null;
    amount: number | null;
    /**
     * Left out while it is the default: ten times `amount`.
     */
    monthlyCap?: number;
    /**
     * Why the last reload was not made. Left out while nothing is in the way.
     */
    obstacle?: 'payment_failed' | 'monthly_cap_reached';
  };
  spendCap: number | null;
  /**
   * The overage of this calendar month, from credits and by invoice.
   */
  spentThisMonth: number;
}
export interface Entitlement {
  /**
   * Whether the account has any plan for the product.
   */
  hasAccess: boolean;
  plan: string | null;
  /**
   * The plan's. An admin user's is above all.
   */
  rank: number | null;
  /**
   * `free`, `purchased`, `admin`, or the subscription's Stripe status.
   */
  status: string | null;
  /**
   * The answer to all the questions that were asked.
   */
  allowed: boolean;
  reason:
    | (
        | 'no_subscription'
        | 'expired'
        | 'feature_not_in_plan'
        | 'plan_too_low'
        | 'limit_exceeded'
        | 'insufficient_credits'
        | 'spend_cap_reached'
      )
    | null;
  /**
   * The lowest plan that would lift the refusal, if any would.
   */
  requiredPlan?: string;
  /**
   * What the usage would cost, when money is the reason.
   */
  requiredAmount?: number;
  /**
   * With `creditsUrl`, on a refusal.
   */
  upgradeUrl?: string;
  creditsUrl?: string;
  /**
   * When the plan will lapse.
   */
  accessUntil: string | null;
  trialEnd: string | null;
  /**
   * -1 for no limit.
   */
  limits: {
    [k: string]: number;
  };
  usage: {
    [k: string]: number;
  };
  /**
   * 9007199254740991 without a limit.
   */
  remaining: {
    [k: string]: number;
  };
  credits: {
    balance: number;
    currency: string;
  };
  overageAllowed: boolean;
  /**
   * The price of the next single unit above the limit.
   */
  overageRates: {
    [k: string]: number;
  };
  features: string[];
  values: {
    [k: string]: string | number | boolean;
  };
  /**
   * With `role` and `permissions`, when a user acts on an organisation's account.
   */
  orgId?: string;
  role?: string;
  permissions?: string[];
}
export interface Deposit {
  id: string;
  kind:
    | 'deposit'
    | 'grant'
    | 'signup'
    | 'import'
    | 'referral'
    | 'correction'
    | 'usage'
    | 'overage'
    | 'expiry'
    | 'auto_reload'
    | 'refund'
    | 'dispute';
  /**
   * Negative when credits left the balance.
   */
  amount: number;
  createdAt: string;
  /**
   * Stripe's.
   */
  paymentId: string;
  /**
   * In credits, as are the next two.
   */
  refunded: number;
  disputed: number;
  refundable: number;
}
export interface Invoice {
  /**
   * Stripe's id.
   */
  id: string;
  number: string | null;
  /**
   * `subscription`, `overage`, the `kind` of its checkout, or `other`.
   */
  kind: string;
  subscriptionId: string | null;
  /**
   * `open`, `paid`, `void` or `uncollectible`.
   */
  status: string;
  /**
   * It is open, but its payment is on its way: do not ask for another.
   */
  isProcessing: boolean;
  /**
   * In whole currency units.
   */
  total: number;
  /**
   * What is left to pay.
   */
  amountDue: number;
  currency: string;
  createdAt: string;
  lines: {
    description: string | null;
    quantity: number | null;
    /**
     * In whole currency units.
     */
    amount: number;
    /**
     * On a line of overage.
     */
    product: string | null;
    /**
     * On a line of overage.
     */
    meter: string | null;
    periodStart: string;
    periodEnd: string;
  }[];
  /**
   * Stripe's page, where an open invoice can be paid.
   */
  url: string | null;
  pdfUrl: string | null;
}
export interface TimelineEntry {
  id: string;
  timestamp: string;
  /**
   * An entry of the ledger.
   */
  transaction: CreditTransaction | null;
  /**
   * The report behind a `usage` entry, unless it is no longer kept. Without an entry, it ran up overage for an invoice.
   */
  report: {
    /**
     * The `causeId` of its ledger entry, if it was charged.
     */
    id: string;
    /**
     * `ignored` is an outdated `set`, and `carry` is a level that entered a new month.
     */
    kind: 'count' | 'change' | 'set' | 'ignored' | 'carry';
    product: string;
    meter: string;
    usageType: string;
    /**
     * As reported.
     */
    quantity: number;
    /**
     * The period's total, or the gauge's level.
     */
    usageAfter: number;
    /**
     * Taken from credits.
     */
    charged: number;
    /**
     * Run up for an invoice. Negative where a volume rate lowered the total.
     */
    accrued: number;
    /**
     * Null where no user was named.
     */
    member: {
      id: string;
      userId: string | null;
      email: string | null;
    } | null;
    idempotencyKey: string | null;
    metadata: {
      [k: string]: unknown;
    } | null;
    timestamp: string;
    recordedAt: string;
    /**
     * The units of it that lay above the limit.
     */
    overage: number;
    plan: string | null;
    planVersion: number | null;
    /**
     * The meter's, on the terms that priced the report.
     */
    limit: number | null;
    rate: {
      model: 'flat' | 'graduated' | 'volume';
      /**
       * How many units a price is for.
       */
      per: number;
      /**
       * A flat rate has one.
       */
      tiers: {
        upTo: number | null;
        price: number;
      }[];
    } | null;
    /**
     * Whether a custom deal set the limit or the rate, in place of the plan's.
     */
    isDeal: boolean;
  } | null;
  event: Event | null;
}
export interface CreditTransaction {
  id: string;
  kind:
    | 'deposit'
    | 'grant'
    | 'signup'
    | 'import'
    | 'referral'
    | 'correction'
    | 'usage'
    | 'overage'
    | 'expiry'
    | 'auto_reload'
    | 'refund'
    | 'dispute';
  /**
   * Negative when credits left the balance.
   */
  amount: number;
  balanceAfter: number;
  product: string | null;
  meter: string | null;
  /**
   * The report, checkout, reload or grant behind it.
   */
  causeId: string | null;
  reason: string | null;
  createdAt: string;
}
export interface Event {
  /**
   * The same on every delivery of the event.
   */
  id: string;
  /**
   * When it happened.
   */
  timestamp: string;
  /**
   * It rises with each of the account's events.
   */
  sequence: number;
  /**
   * An operator asked for it, and its data is an example.
   */
  test?: true;
  type: string;
  data: {
    /**
     * Null on an event that is about no account.
     */
    accountId: string | null;
    /**
     * The owner of a personal account.
     */
    user: {
      /**
       * The hub's id.
       */
      id: string;
      /**
       * The sign-in provider's `sub`.
       */
      userId: string | null;
      email: string | null;
    } | null;
    org: {
      id: string;
      name: string;
      slug: string;
    } | null;
    [k: string]: unknown;
  };
}
export interface AuditEntry {
  id: string;
  actor: {
    /**
     * `key`, `user` or `cli`.
     */
    kind: string;
    id: string | null;
    name: string;
  };
  action: string;
  /**
   * The id in the path, or of what was created.
   */
  targetId: string | null;
  accountId: string | null;
  /**
   * The body, without secrets.
   */
  input: {
    [k: string]: unknown;
  };
  /**
   * The HTTP status. Null while it runs, and if the hub died meanwhile.
   */
  status: number | null;
  createdAt: string;
}
export interface CatalogOverview {
  revision: number;
  appliedAt: string;
  currency: string;
  /**
   * False while a product or a price has yet to reach Stripe.
   */
  isInStripe: boolean;
  products: {
    key: string;
    name: string;
    retired: boolean;
    /**
     * Those that any plan version has for it.
     */
    meters: {
      key: string;
      name: string;
    }[];
  }[];
  plans: {
    key: string;
    name: string;
    retired: boolean;
    /**
     * Whether its newest version is priced by the seat.
     */
    perSeat: boolean;
    subscribers: number;
    /**
     * Oldest first.
     */
    versions: {
      version: number;
      name: string;
      price: {
        month?: number;
        year?: number;
        once?: number;
      };
      /**
       * Subscriptions, purchases and given plans that have not ended. A default plan needs none.
       */
      subscribers: number;
    }[];
  }[];
}
export interface PlanMigration {
  plan: string;
  toVersion: number;
  dryRun: boolean;
  moved: {
    subscriptionId: string;
    accountId: string;
    fromVersion: number;
  }[];
  /**
   * They keep their version.
   */
  failed: {
    subscriptionId: string;
    accountId: string;
    fromVersion: number;
    message: string;
  }[];
}
export interface GrantedCredits {
  id: string;
  kind:
    | 'deposit'
    | 'grant'
    | 'signup'
    | 'import'
    | 'referral'
    | 'correction'
    | 'usage'
    | 'overage'
    | 'expiry'
    | 'auto_reload'
    | 'refund'
    | 'dispute';
  /**
   * Negative when credits left the balance.
   */
  amount: number;
  balanceAfter: number;
  product: string | null;
  meter: string | null;
  /**
   * The report, checkout, reload or grant behind it.
   */
  causeId: string | null;
  reason: string | null;
  createdAt: string;
  /**
   * The same as `balanceAfter`.
   */
  balance: number;
  /**
   * The idempotency key had been used, and this is the first answer.
   */
  duplicate: boolean;
}
export interface Erasure {
  id: string;
  erasedAt: string;
}
export interface CustomerExport {
  exportedAt: string;
  currency: string;
  customer: {
    id: string;
    email: string | null;
    balance: number;
    [k: string]: unknown;
  };
  importedEmails: {
    [k: string]: unknown;
  }[];
  memberships: {
    [k: string]: unknown;
  }[];
  invitations: {
    [k: string]: unknown;
  }[];
  subscriptions: {
    [k: string]: unknown;
  }[];
  deals: {
    [k: string]: unknown;
  }[];
  transactions: {
    [k: string]: unknown;
  }[];
  invoices: {
    [k: string]: unknown;
  }[];
  refunds: {
    [k: string]: unknown;
  }[];
  disputes: {
    [k: string]: unknown;
  }[];
  checkouts: {
    [k: string]: unknown;
  }[];
  usage: {
    [k: string]: unknown;
  }[];
  prunedUsage: {
    [k: string]: unknown;
  }[];
  events: {
    [k: string]: unknown;
  }[];
  mails: {
    [k: string]: unknown;
  }[];
  audit: {
    [k: string]: unknown;
  }[];
}
export interface Subscription {
  id: string;
  plan: string;
  planVersion: number;
  /**
   * Those that its plan covers.
   */
  products: string[];
  source: 'stripe' | 'purchase' | 'given';
  /**
   * Null on a plan that was given, or bought once.
   */
  interval: ('month' | 'year') | null;
  seats: number;
  /**
   * Stripe's status, or `purchased`.
   */
  status: string;
  startedAt: string;
  /**
   * The end of the paid term or of the trial.
   */
  currentPeriodEnd: string | null;
  trialEnd: string | null;
  /**
   * When it ends or ended.
   */
  cancelAt: string | null;
  /**
   * When the plan will lapse, by a cancellation or the end of grace.
   */
  accessUntil: string | null;
  scheduledChange: {
    plan: string;
    interval: ('month' | 'year') | null;
    seats: number;
    effectiveAt: string;
  } | null;
  card: {
    brand: string;
    last4: string;
    expMonth: number;
    expYear: number;
  } | null;
}
export interface WebhookDelivery {
  id: string;
  endpointId: string;
  eventId: string;
  type: string;
  status: 'pending' | 'succeeded' | 'failed';
  nextAttemptAt: string | null;
  createdAt: string;
  /**
   * Oldest first.
   */
  attempts: {
    createdAt: string;
    /**
     * Null when no reply came.
     */
    status: number | null;
    durationMs: number;
    /**
     * The first kilobyte of the reply's body.
     */
    response: string | null;
    error: string | null;
  }[];
}
export interface IssuedApiKey {
  id: string;
  name: string;
  hint: string;
  admin: boolean;
  products: string[];
  allowDebt: boolean;
  createdAt: string;
  /**
   * The end of a rotation's overlap.
   */
  expiresAt: string | null;
  revokedAt: string | null;
  /**
   * The secret. It is shown only this once.
   */
  key: string;
}
export interface ApiKey {
  id: string;
  name: string;
  hint: string;
  admin: boolean;
  products: string[];
  allowDebt: boolean;
  createdAt: string;
  /**
   * The end of a rotation's overlap.
   */
  expiresAt: string | null;
  revokedAt: string | null;
}
export interface Organisation {
  /**
   * Also the id of its account.
   */
  id: string;
  name: string;
  slug: string;
  memberCount: number;
  /**
   * The user's role. Null when no user is named.
   */
  role: string | null;
  createdAt: string;
}
export interface OrganisationDetail {
  /**
   * Also the id of its account.
   */
  id: string;
  name: string;
  slug: string;
  memberCount: number;
  /**
   * The user's role. Null when no user is named.
   */
  role: string | null;
  createdAt: string;
  /**
   * What its plans allow; -1 for no limit.
   */
  memberLimit: number;
}
export interface Member {
  /**
   * The hub's id of the user.
   */
  id: string;
  /**
   * The sign-in provider's `sub`.
   */
  userId: string | null;
  email: string | null;
  role: string;
  joinedAt: string;
}
export interface Deals {
  /**
   * The account's deals that are in force.
   */
  data: {
    product: string;
    /**
     * -1 for no limit.
     */
    limits: {
      [k: string]: number;
    };
    features: {
      [k: string]: boolean;
    };
    values: {
      [k: string]: string | number | boolean;
    };
    rates: {
      [k: string]: {
        model: 'flat' | 'graduated' | 'volume';
        /**
         * How many units a price is for.
         */
        per: number;
        /**
         * A flat rate has one.
         */
        tiers: {
          upTo: number | null;
          price: number;
        }[];
      };
    };
    startsAt: string;
    endsAt: string | null;
  }[];
  nextCursor: null;
}
export interface Refund {
  /**
   * Stripe's.
   */
  id: string;
  status: string;
  /**
   * What the customer gets back, with tax.
   */
  amount: number;
  currency: string;
  /**
   * The idempotency key had been used, and this is that refund.
   */
  duplicate: boolean;
}
export interface ReportLink {
  name: 'credits' | 'ledger' | 'subscriptions';
  url: string;
}
export interface CreditsReport {
  month: string;
  currency: string;
  /**
   * False while the month runs.
   */
  isComplete: boolean;
  /**
   * All balances at the start. The movements are signed, and lead from it to `closing`.
   */
  opening: number;
  /**
   * Balances that came from another system.
   */
  imported: number;
  sold: number;
  granted: number;
  spent: number;
  /**
   * Refunds and disputes.
   */
  refunded: number;
  expired: number;
  corrected: number;
  other: number;
  spentByProduct: {
    product: string | null;
    amount: number;
  }[];
  /**
   * Also `owedToCustomers` less `owedByCustomers`.
   */
  closing: number;
  /**
   * The balances above zero.
   */
  owedToCustomers: number;
  /**
   * The debts.
   */
  owedByCustomers: number;
}
export interface LedgerReport {
  month: string;
  currency: string;
  /**
   * False while the month runs.
   */
  isComplete: boolean;
  entries: {
    createdAt: string;
    id: string;
    accountId: string;
    userId: string | null;
    email: string | null;
    organisation: string | null;
    /**
     * Its number in its account.
     */
    sequence: number;
    kind: string;
    amount: number;
    balanceAfter: number;
    product: string | null;
    meter: string | null;
    causeId: string | null;
    reason: string | null;
  }[];
}
export interface SubscriptionsReport {
  month: string;
  currency: string;
  /**
   * False while the month runs.
   */
  isComplete: boolean;
  /**
   * MRR is before discounts and tax, and without overage.
   */
  basis: 'list_price';
  /**
   * A yearly plan counts a twelfth. Trials, given plans and purchases count nothing.
   */
  mrr: {
    opening: number;
    new: number;
    expansion: number;
    contraction: number;
    churned: number;
    closing: number;
    /**
     * From 0 to 1. Null when there is nothing to divide by.
     */
    churnRate: number | null;
  };
  /**
   * Accounts that pay for a subscription.
   */
  subscribers: {
    opening: number;
    new: number;
    churned: number;
    closing: number;
    /**
     * From 0 to 1. Null when there is nothing to divide by.
     */
    churnRate: number | null;
  };
  trials: {
    started: number;
    ended: number;
    converted: number;
    /**
     * From 0 to 1. Null when there is nothing to divide by.
     */
    conversionRate: number | null;
  };
  /**
   * Subscriptions at the month's end, or now while it runs.
   */
  plans: {
    plan: string;
    paying: number;
    trialing: number;
    given: number;
    purchased: number;
    mrr: number;
  }[];
}
export interface Role {
  key: string;
  name: string;
  description: string | null;
  permissions: string[];
  isBuiltIn: boolean;
  isDefault: boolean;
}
export interface OperatorSession {
  /**
   * The caller.
   */
  operator: {
    kind: 'key' | 'user';
    id: string;
    name: string;
  };
  /**
   * Where payments go: the sandbox, or one of Stripe's modes.
   */
  mode: 'sandbox' | 'test' | 'live';
  /**
   * The billing clock, which only the sandbox can move.
   */
  now: string;
  /**
   * Those that this hub sends.
   */
  eventTypes: string[];
}
export interface Stats {
  month: string;
  currency: string;
  customers: number;
  organisations: number;
  /**
   * The last 30 days in UTC, or as many as were asked for, oldest first. A day on which a product was not used has no row.
   */
  usage: {
    day: string;
    product: string;
    accounts: number;
    reports: number;
    charged: number;
    accrued: number;
  }[];
  /**
   * MRR is before discounts and tax, and without overage.
   */
  basis: 'list_price';
  /**
   * A yearly plan counts a twelfth. Trials, given plans and purchases count nothing.
   */
  mrr: {
    opening: number;
    new: number;
    expansion: number;
    contraction: number;
    churned: number;
    closing: number;
    /**
     * From 0 to 1. Null when there is nothing to divide by.
     */
    churnRate: number | null;
  };
  /**
   * Accounts that pay for a subscription.
   */
  subscribers: {
    opening: number;
    new: number;
    churned: number;
    closing: number;
    /**
     * From 0 to 1. Null when there is nothing to divide by.
     */
    churnRate: number | null;
  };
  trials: {
    started: number;
    ended: number;
    converted: number;
    /**
     * From 0 to 1. Null when there is nothing to divide by.
     */
    conversionRate: number | null;
  };
  /**
   * Subscriptions at the month's end, or now while it runs.
   */
  plans: {
    plan: string;
    paying: number;
    trialing: number;
    given: number;
    purchased: number;
    mrr: number;
  }[];
  credits: {
    /**
     * All balances at the start. The movements are signed, and lead from it to `closing`.
     */
    opening: number;
    /**
     * Balances that came from another system.
     */
    imported: number;
    sold: number;
    granted: number;
    spent: number;
    /**
     * Refunds and disputes.
     */
    refunded: number;
    expired: number;
    corrected: number;
    other: number;
    spentByProduct: {
      product: string | null;
      amount: number;
    }[];
    /**
     * Also `owedToCustomers` less `owedByCustomers`.
     */
    closing: number;
    /**
     * The balances above zero.
     */
    owedToCustomers: number;
    /**
     * The debts.
     */
    owedByCustomers: number;
  };
}
export interface MonthlyStats {
  currency: string;
  /**
   * Oldest first. The last one still runs.
   */
  months: {
    /**
     * A yearly plan counts a twelfth. Trials, given plans and purchases count nothing.
     */
    mrr: {
      opening: number;
      new: number;
      expansion: number;
      contraction: number;
      churned: number;
      closing: number;
      /**
       * From 0 to 1. Null when there is nothing to divide by.
       */
      churnRate: number | null;
    };
    /**
     * Accounts that pay for a subscription.
     */
    subscribers: {
      opening: number;
      new: number;
      churned: number;
      closing: number;
      /**
       * From 0 to 1. Null when there is nothing to divide by.
       */
      churnRate: number | null;
    };
    month: string;
  }[];
}
export interface UsageStats {
  currency: string;
  /**
   * The last 30 days in UTC, or as many as were asked for, oldest first. A day on which a product was not used has no row.
   */
  usage: {
    day: string;
    product: string;
    accounts: number;
    reports: number;
    charged: number;
    accrued: number;
  }[];
}
export interface StripeEvent {
  id: string;
  type: string;
  objectId: string | null;
  customerId: string | null;
  /**
   * `pending`, `synced`, `ignored` (no account has its customer) or `failed` (out of attempts).
   */
  status: string;
  failures: number;
  lastError: string | null;
  receivedAt: string;
  nextAttemptAt: string | null;
}
export interface Verification {
  ok: boolean;
  /**
   * How many were checked.
   */
  accounts: number;
  /**
   * At most 100 for each check.
   */
  problems: {
    accountId: string;
    check: string;
    detail: string;
  }[];
}
export interface WebhookEndpointWithSecret {
  id: string;
  url: string;
  events: string[];
  products: string[];
  description: string | null;
  enabled: boolean;
  /**
   * `gone` follows a 410, and `failing` a whole failed schedule.
   */
  disabledReason: ('operator' | 'gone' | 'failing') | null;
  disabledAt: string | null;
  /**
   * The first failure since the last success.
   */
  failingSince: string | null;
  createdAt: string;
  /**
   * It is shown only this once.
   */
  secret: string;
}
export interface WebhookEndpoint {
  id: string;
  url: string;
  events: string[];
  products: string[];
  description: string | null;
  enabled: boolean;
  /**
   * `gone` follows a 410, and `failing` a whole failed schedule.
   */
  disabledReason: ('operator' | 'gone' | 'failing') | null;
  disabledAt: string | null;
  /**
   * The first failure since the last success.
   */
  failingSince: string | null;
  createdAt: string;
}
export interface WebhookReplay {
  /**
   * How many events will be sent.
   */
  queued: number;
}
export interface SandboxCard {
  card: string;
  paymentMethodId: string;
}
export interface SandboxTime {
  now: string;
}
export interface SandboxFaults {
  webhooks: 'normal' | 'duplicate' | 'shuffle' | 'drop';
  api: {
    status?: number;
    dropReply?: boolean;
    count: number;
  };
}
export interface SandboxMail {
  id: string;
  /**
   * Its name under `mail` in the catalog.
   */
  kind: string;
  to: string;
  subject: string;
  text: string;
  html: string;
  /**
   * `kept` without SMTP_URL. With it, `pending`, `sent` or `failed`.
   */
  status: string;
  /**
   * Why the last attempt to send it failed.
   */
  error: string | null;
  createdAt: string;
}
