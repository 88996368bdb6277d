// Generated from openapi/openapi.json by `npm run generate`. Do not edit it.

export type Refusal =
  | AlreadySubscribedError
  | ConflictError
  | ForbiddenError
  | IdempotencyConflictError
  | IdentityConflictError
  | InsufficientCreditsError
  | InvalidRequestError
  | LimitExceededError
  | NotFoundError
  | PaymentFailedError
  | RateLimitedError
  | ServiceUnavailableError
  | SpendCapReachedError
  | SubscriptionRequiredError
  | UnauthorizedError;
export type BillingEvent =
  | CatalogUpdatedEvent
  | CheckoutCompletedEvent
  | CheckoutCreatedEvent
  | CheckoutExpiredEvent
  | CreditsAddedEvent
  | CreditsAutoReloadFailedEvent
  | CreditsAutoReloadedEvent
  | CreditsDepletedEvent
  | CreditsExpiredEvent
  | CreditsLowEvent
  | CustomerCreatedEvent
  | CustomerDeletedEvent
  | CustomerUpdatedEvent
  | EntitlementsUpdatedEvent
  | InvoiceCreatedEvent
  | InvoicePaidEvent
  | OrgCreatedEvent
  | OrgDeletedEvent
  | OrgMemberAddedEvent
  | OrgMemberInvitedEvent
  | OrgMemberRemovedEvent
  | OrgMemberUpdatedEvent
  | OrgUpdatedEvent
  | PaymentActionRequiredEvent
  | PaymentDisputedEvent
  | PaymentFailedEvent
  | PaymentRefundFailedEvent
  | PaymentRefundedEvent
  | PaymentSucceededEvent
  | PurchaseCompletedEvent
  | SubscriptionActivatedEvent
  | SubscriptionCancelScheduledEvent
  | SubscriptionChangeDroppedEvent
  | SubscriptionChangeScheduledEvent
  | SubscriptionCreatedEvent
  | SubscriptionEndedEvent
  | SubscriptionPastDueEvent
  | SubscriptionPausedEvent
  | SubscriptionPlanChangedEvent
  | SubscriptionRenewalUpcomingEvent
  | SubscriptionRenewedEvent
  | SubscriptionRestoredEvent
  | SubscriptionResumedEvent
  | SubscriptionTrialEndingEvent
  | UsageSpendCapReachedEvent
  | UsageThresholdReachedEvent
  | WebhookTestEvent;

export interface Api {
  routes: Routes;
  refusal: Refusal;
  event: BillingEvent;
}
export interface Routes {
  'GET /api/billing/account': {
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
    };
    output: Account;
  };
  'POST /api/billing/checkout': {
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
      plan: string;
      /**
       * `month` if left out, or `year` on a plan that has only that.
       */
      interval?: string | null;
      /**
       * On a plan that is sold by the seat. The account's number of members if left out.
       */
      seats?: number | string | null;
      /**
       * A promotion code from Stripe.
       */
      promoCode?: string | null;
      /**
       * False skips the trial.
       */
      trial?: boolean | null;
      /**
       * Where the customer goes afterwards, with `checkout=success`, `pending` or `canceled` added. Its origin must be in `ALLOWED_ORIGINS`.
       */
      returnUrl: string;
      /**
       * Takes the place of `returnUrl` when the customer leaves without paying.
       */
      cancelUrl?: string | null;
      /**
       * Makes a repeat of this request harmless. The Idempotency-Key header does the same.
       */
      idempotencyKey?: string | null;
    };
    output: OpenedPlanCheckout;
  };
  'GET /api/billing/credits': {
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
    };
    output: Credits;
  };
  'POST /api/billing/credits/add': {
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
       * One of the catalog's `credits.amounts`.
       */
      amount: number | string;
      /**
       * Where the customer goes afterwards, with `checkout=success`, `pending` or `canceled` added. Its origin must be in `ALLOWED_ORIGINS`.
       */
      returnUrl: string;
      /**
       * Takes the place of `returnUrl` when the customer leaves without paying.
       */
      cancelUrl?: string | null;
      /**
       * Makes a repeat of this request harmless. The Idempotency-Key header does the same.
       */
      idempotencyKey?: string | null;
    };
    output: OpenedCheckout;
  };
  'PUT /api/billing/credits/auto-reload': {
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
      enabled: boolean;
      /**
       * A usage charge that leaves the balance below it sets off a reload.
       */
      threshold?: number | string | null;
      /**
       * One of the catalog's `credits.amounts`.
       */
      amount?: number | string | null;
      /**
       * The most that is reloaded in a calendar month. Null is the default: ten times `amount`.
       */
      monthlyCap?: number | string | null;
    };
    output: Credits;
  };
  'PUT /api/billing/credits/spend-cap': {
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
       * The most overage in a calendar month, or null for no cap.
       */
      amount: number | string | null;
    };
    output: Credits;
  };
  'GET /api/billing/credits/statement': {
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
       * From 1 to 1000; 50 if left out.
       */
      limit?: number | string | null;
      /**
       * The `nextCursor` of the page before.
       */
      cursor?: string;
    };
    output: {
      data: StatementLine[];
      nextCursor: string | null;
    };
  };
  'GET /api/billing/credits/transactions': {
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
       * From 1 to 1000; 50 if left out.
       */
      limit?: number | string | null;
      /**
       * The `nextCursor` of the page before.
       */
      cursor?: string;
    };
    output: {
      data: CreditTransaction[];
      nextCursor: string | null;
    };
  };
  'PUT /api/billing/default-account': {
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
       * An organisation's id. "personal" or `null` picks the user's own account. Or the X-Org-Id header.
       */
      orgId?: string | null;
    };
    output: DefaultAccount;
  };
  'POST /api/billing/entitlement': {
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
      product: string;
      /**
       * Does the plan have this feature?
       */
      feature?: string | null;
      /**
       * Does the plan rank at least as high as this one?
       */
      minPlan?: string | null;
      /**
       * Would a report of this usage be accepted?
       */
      usageType?: string | null;
      /**
       * Of `usageType`; 1 if left out.
       */
      quantity?: number | string | null;
    };
    output: Entitlement;
  };
  'GET /api/billing/entitlements': {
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
    };
    output: Entitlements;
  };
  'GET /api/billing/history': {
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
  'POST /api/billing/holds': {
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
      product: string;
      usageType: string;
      /**
       * The most that the work is expected to use.
       */
      quantity: number | string;
      /**
       * How long it lasts: 15 minutes if left out, a day at most.
       */
      ttlSeconds?: number | string | null;
      /**
       * Makes a repeat of this request harmless. The Idempotency-Key header does the same.
       */
      idempotencyKey?: string | null;
      /**
       * The idempotency key of its settlement. A report with that key is the same usage, and only the first counts.
       */
      settlementKey?: string | null;
    };
    output: Hold;
  };
  'POST /api/billing/holds/{id}/release': {
    input: {
      id: string;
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
       * It is not needed: all that was held is released, and nothing is recorded.
       */
      quantity?: number | string | null;
      /**
       * It is not needed: a hold is closed only once.
       */
      idempotencyKey?: string | null;
    };
    output: UsageAnswer;
  };
  'POST /api/billing/holds/{id}/settle': {
    input: {
      id: string;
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
       * What was used. It may be more than was held.
       */
      quantity: number | string;
      metadata?: {} | null;
      /**
       * It is not needed: a hold is closed only once.
       */
      idempotencyKey?: string | null;
    };
    output: UsageAnswer;
  };
  'GET /api/billing/invoices': {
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
  'GET /api/billing/limits': {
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
      product: string;
    };
    output: Limits;
  };
  'GET /api/billing/plans': {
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
       * Only the plans that cover this product.
       */
      product?: string;
      /**
       * All plans if left out.
       */
      limit?: number | string | null;
      /**
       * The `nextCursor` of the page before.
       */
      cursor?: string;
    };
    output: Plans;
  };
  'POST /api/billing/portal': {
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
       * Where the portal's link back leads. Its origin must be in `ALLOWED_ORIGINS`.
       */
      returnUrl: string;
    };
    output: OpenedPortal;
  };
  'GET /api/billing/subscriptions': {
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
  'POST /api/billing/subscriptions/{id}/cancel': {
    input: {
      id: string;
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
  'POST /api/billing/subscriptions/{id}/change': {
    input: {
      id: string;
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
      plan?: string | null;
      interval?: string | null;
      seats?: number | string | null;
      /**
       * That of a preview from the last 10 minutes, to pay exactly its amount.
       */
      prorationDate?: string | null;
      /**
       * Makes a repeat of this request harmless. The Idempotency-Key header does the same.
       */
      idempotencyKey?: string | null;
    };
    output: Subscription;
  };
  'POST /api/billing/subscriptions/{id}/pause': {
    input: {
      id: string;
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
       * It is not needed: asking for the state that it has changes nothing.
       */
      idempotencyKey?: string | null;
    };
    output: Subscription;
  };
  'POST /api/billing/subscriptions/{id}/preview': {
    input: {
      id: string;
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
      plan?: string | null;
      interval?: string | null;
      seats?: number | string | null;
    };
    output: ChangePreview;
  };
  'POST /api/billing/subscriptions/{id}/restore': {
    input: {
      id: string;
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
       * It is not needed: asking for the state that it has changes nothing.
       */
      idempotencyKey?: string | null;
    };
    output: Subscription;
  };
  'POST /api/billing/subscriptions/{id}/resume': {
    input: {
      id: string;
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
       * Makes a repeat of this request harmless. The Idempotency-Key header does the same.
       */
      idempotencyKey?: string | null;
    };
    output: Subscription;
  };
  'POST /api/billing/sync': {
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
    };
    output: {
      data: Subscription[];
      nextCursor: string | null;
    };
  };
  'POST /api/billing/tokens': {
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
       * The billing page's way back to the product. Its origin must be allowed.
       */
      returnUrl?: string | null;
    };
    output: BrowserToken;
  };
  'POST /api/billing/usage': {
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
      product: string;
      /**
       * A meter's `usageType`, or its key.
       */
      usageType: string;
      /**
       * Rounded to six decimals. On a gauge it is a change, which may be negative.
       */
      quantity: number | string;
      metadata?: {} | null;
      /**
       * Makes a repeat of this request harmless. The Idempotency-Key header does the same.
       */
      idempotencyKey?: string | null;
      /**
       * When it happened: from 35 days back to 5 minutes ahead.
       */
      timestamp?: string | null;
      /**
       * For what has happened already: record it past a hard limit or the balance.
       */
      allowDebt?: boolean | null;
      /**
       * On a gauge: the quantity is the level itself.
       */
      set?: boolean | null;
    };
    output: UsageAnswer;
  };
  'GET /api/billing/usage': {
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
       * All of the caller's products if left out.
       */
      product?: string;
      /**
       * Every meter if left out.
       */
      usageType?: string;
      /**
       * Included. If left out, the start of the bucket 30 days before `to`.
       */
      from?: string;
      /**
       * Excluded. If left out, the end of today in UTC.
       */
      to?: string;
      /**
       * `day` if left out. The longest range in days: 31 by hour, 366 by day, 1096 by month.
       */
      groupBy?: 'hour' | 'day' | 'month';
      /**
       * Adds each member's part of each meter.
       */
      byMember?: string | null;
    };
    output: UsageHistory;
  };
  'POST /api/billing/usage/batch': {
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
       * Reports, each with its subject. One that names none is about the request's subject.
       *
       * @maxItems 1000
       */
      events: UsageReport[];
      /**
       * Gives each report that has no key one made of this and its position.
       */
      idempotencyKey?: string | null;
      /**
       * Store it and answer 202. The worker meters it with `allowDebt`, dated at its arrival.
       */
      async?: boolean | null;
    };
    output: UsageBatchAnswer | QueuedUsageBatch;
  };
  'GET /api/billing/usage/batch/{id}': {
    input: {
      id: string;
    };
    output: StoredUsageBatch;
  };
  'GET /api/billing/usage/events': {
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
       * All of the caller's products if left out.
       */
      product?: string;
      /**
       * Every meter if left out.
       */
      usageType?: string;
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
      cursor?: string | null;
    };
    output: {
      data: UsageEvent[];
      nextCursor: string | null;
    };
  };
  'POST /api/orgs': {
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
  'GET /api/orgs': {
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
       * From 1 to 1000; 50 if left out.
       */
      limit?: number | string | null;
      /**
       * The `nextCursor` of the page before.
       */
      cursor?: string;
    };
    output: {
      data: Organisation[];
      nextCursor: string | null;
    };
  };
  'GET /api/orgs/{id}': {
    input: {
      id: string;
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
    };
    output: OrganisationDetail;
  };
  'PATCH /api/orgs/{id}': {
    input: {
      id: string;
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
      name?: string | null;
      /**
       * Unique. It works in a path in place of the id.
       */
      slug?: string | null;
    };
    output: OrganisationDetail;
  };
  'DELETE /api/orgs/{id}': {
    input: {
      id: string;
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
    };
    output: OrganisationDetail;
  };
  'POST /api/orgs/{id}/invitations': {
    input: {
      id: string;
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
      email: string;
      /**
       * The default role if left out.
       */
      role?: string | null;
    };
    output: InvitationWithToken;
  };
  'GET /api/orgs/{id}/invitations': {
    input: {
      id: string;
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
       * From 1 to 1000; 50 if left out.
       */
      limit?: number | string | null;
      /**
       * The `nextCursor` of the page before.
       */
      cursor?: string;
    };
    output: {
      data: Invitation[];
      nextCursor: string | null;
    };
  };
  'DELETE /api/orgs/{id}/invitations/{invitationId}': {
    input: {
      id: string;
      invitationId: string;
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
    };
    output: Invitation;
  };
  'POST /api/orgs/{id}/leave': {
    input: {
      id: string;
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
    };
    output: Member;
  };
  'GET /api/orgs/{id}/members': {
    input: {
      id: string;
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
  'POST /api/orgs/{id}/members': {
    input: {
      id: string;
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
      email: string;
      /**
       * The default role if left out.
       */
      role?: string | null;
    };
    output: Member;
  };
  'PATCH /api/orgs/{id}/members/{memberId}': {
    input: {
      id: string;
      memberId: string;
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
      role: string;
    };
    output: Member;
  };
  'DELETE /api/orgs/{id}/members/{memberId}': {
    input: {
      id: string;
      memberId: string;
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
    };
    output: Member;
  };
  'GET /api/orgs/{id}/roles': {
    input: {
      id: string;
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
       * From 1 to 1000; 50 if left out.
       */
      limit?: number | string | null;
      /**
       * The `nextCursor` of the page before.
       */
      cursor?: string;
    };
    output: {
      data: OrganisationRole[];
      nextCursor: string | null;
    };
  };
  'POST /api/orgs/invitations/accept': {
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
      token: string;
    };
    output: OrganisationDetail;
  };
  'POST /api/orgs/invitations/preview': {
    input: {
      token: string;
    };
    output: InvitationPreview;
  };
}
export interface Account {
  id: string;
  /**
   * Who asks. Null when only an organisation is named.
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
  /**
   * Null on a personal account.
   */
  org: {
    id: string;
    name: string;
    slug: string;
  } | null;
  /**
   * The user's role in the organisation.
   */
  role: string | null;
  /**
   * What the caller may do here. It is `*` on their own account.
   */
  permissions: string[];
  /**
   * Those whose plans the caller may buy and manage.
   */
  products: string[];
  /**
   * Neither the user nor the account has had a trial.
   */
  trialAvailable: boolean;
  /**
   * The plan versions that its subscriptions have, change to or end to, which the public list may lack. Empty without `billing:read`.
   */
  plans: {
    key: string;
    version: number;
    name: string;
    rank: number;
    description: string | null;
    highlights: string[];
    featured: boolean;
    price: {
      month?: number;
      year?: number;
      once?: number;
    };
    trialDays: number;
    trialNeedsCard: boolean;
    /**
     * -1 for no limit.
     */
    members: number | 'per_seat';
    overage: {
      pay: 'credits' | 'invoice';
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
    } | null;
    products: {
      [k: string]: {
        /**
         * -1 for no limit.
         */
        limits: {
          [k: string]: number;
        };
        features: string[];
        values: {
          [k: string]: string | number | boolean;
        };
      };
    };
  }[];
  /**
   * The one that the caller's browser token was minted with.
   */
  returnUrl: string | null;
  /**
   * The time on the billing clock.
   */
  now: string;
}
export interface OpenedPlanCheckout {
  /**
   * The payment page to send the customer to. It is open for 24 hours.
   */
  checkoutUrl: string;
  /**
   * 0 if this checkout has no trial.
   */
  trialDays: number;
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
export interface OpenedCheckout {
  /**
   * The payment page to send the customer to. It is open for 24 hours.
   */
  checkoutUrl: string;
}
export interface StatementLine {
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
  reason: string | null;
  createdAt: string;
  /**
   * Its entries, added up by product and meter. `id` and `createdAt` are those of the newest.
   */
  parts: {
    product: string | null;
    meter: string | null;
    /**
     * Negative when credits left the balance.
     */
    amount: number;
    entries: number;
  }[];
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
export interface DefaultAccount {
  /**
   * An organisation's id, or "personal".
   */
  orgId: string;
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
export interface Entitlements {
  /**
   * Each product that the caller speaks for.
   */
  products: {
    [k: string]: Entitlement;
  };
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
export interface Hold {
  id: string;
  product: string;
  meter: string;
  quantity: number;
  status: 'open' | 'settled' | 'released' | 'expired';
  expiresAt: string;
}
export interface UsageAnswer {
  success: true;
  /**
   * False on a repeat, and on a `set` dated before the last change.
   */
  recorded: boolean;
  /**
   * The idempotency key had been used, and this is the first answer.
   */
  duplicate?: true;
  /**
   * The period's total, or a gauge's level.
   */
  newUsage: number;
  /**
   * -1 for no limit.
   */
  limit: number;
  /**
   * 9007199254740991 without a limit.
   */
  remaining: number;
  isOverage: boolean;
  chargedCredits: number;
  creditsRemaining: number;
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
export interface Limits {
  plan: string | null;
  billingPeriod: {
    start: string;
    /**
     * The period's last second.
     */
    end: string;
  };
  limits: {
    [k: string]: {
      included: number;
      used: number;
      remaining: number;
    };
  };
  /**
   * Units above the limit by meter, and in `creditsUsed` what they were charged.
   */
  overageThisPeriod: {
    [k: string]: number;
  };
  /**
   * The money run up on a plan that pays its overage by invoice.
   */
  accruedThisPeriod: number;
  credits: {
    balance: number;
    autoReload: {
      enabled: boolean;
      threshold: number | null;
      amount: number | null;
    };
  };
}
export interface Plans {
  /**
   * The plans that are for sale or are a default, lowest rank first.
   */
  data: {
    key: string;
    version: number;
    name: string;
    rank: number;
    description: string | null;
    highlights: string[];
    featured: boolean;
    price: {
      month?: number;
      year?: number;
      once?: number;
    };
    trialDays: number;
    trialNeedsCard: boolean;
    /**
     * -1 for no limit.
     */
    members: number | 'per_seat';
    overage: {
      pay: 'credits' | 'invoice';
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
    } | null;
    products: {
      [k: string]: {
        /**
         * -1 for no limit.
         */
        limits: {
          [k: string]: number;
        };
        features: string[];
        values: {
          [k: string]: string | number | boolean;
        };
      };
    };
  }[];
  nextCursor: string | null;
  brand: {
    name: string;
    url: string | null;
    color: string;
    supportEmail: string | null;
    signInUrl: string | null;
  };
  currency: string;
  /**
   * The balance below which credits count as low.
   */
  lowBalance: number;
  /**
   * The deposits that a customer may choose from.
   */
  creditAmounts: number[];
  products: {
    [k: string]: {
      name: string;
      defaultPlan: string | null;
    };
  };
  meters: {
    [k: string]: {
      name: string;
      usageType: string;
      kind: 'counter' | 'gauge';
    };
  };
}
export interface OpenedPortal {
  /**
   * Send the customer there at once: the address soon expires.
   */
  portalUrl: string;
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
export interface ChangePreview {
  /**
   * What is charged now. It is 0 for a change that waits.
   */
  amountDue: number;
  currency: string;
  /**
   * Whether it is an upgrade.
   */
  immediate: boolean;
  effectiveAt: string;
  prorationDate: string;
}
export interface BrowserToken {
  /**
   * For `Authorization: Bearer`.
   */
  token: string;
  expiresAt: string;
  /**
   * The billing page, opened with the token.
   */
  url: string;
}
export interface UsageHistory {
  from: string;
  to: string;
  groupBy: 'hour' | 'day' | 'month';
  currency: string;
  /**
   * Taken from credits.
   */
  charged: number;
  /**
   * Run up for an invoice. Negative where a volume rate lowered the total.
   */
  accrued: number;
  /**
   * Those that had a report or a level in the range.
   */
  meters: {
    product: string;
    meter: string;
    usageType: string;
    kind: 'counter' | 'gauge';
    /**
     * A counter's sum, or a gauge's peak.
     */
    quantity: number;
    reports: number;
    /**
     * Taken from credits.
     */
    charged: number;
    /**
     * Run up for an invoice. Negative where a volume rate lowered the total.
     */
    accrued: number;
    /**
     * Oldest first, the empty ones too.
     */
    buckets: {
      start: string;
      /**
       * A counter's sum, or a gauge's peak.
       */
      quantity: number;
      reports: number;
      /**
       * Taken from credits.
       */
      charged: number;
      /**
       * Run up for an invoice. Negative where a volume rate lowered the total.
       */
      accrued: number;
    }[];
    /**
     * With `byMember`.
     */
    members?: {
      /**
       * Null where no user was named.
       */
      member: {
        id: string;
        userId: string | null;
        email: string | null;
      } | null;
      /**
       * Null for a gauge, whose level belongs to the whole account.
       */
      quantity: number | null;
      reports: number;
      /**
       * Taken from credits.
       */
      charged: number;
      /**
       * Run up for an invoice. Negative where a volume rate lowered the total.
       */
      accrued: number;
    }[];
  }[];
}
export interface UsageReport {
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
  product: string;
  /**
   * A meter's `usageType`, or its key.
   */
  usageType: string;
  /**
   * Rounded to six decimals. On a gauge it is a change, which may be negative.
   */
  quantity: number | string;
  metadata?: {} | null;
  /**
   * Makes a repeat of this request harmless. The Idempotency-Key header does the same.
   */
  idempotencyKey?: string | null;
  /**
   * When it happened: from 35 days back to 5 minutes ahead.
   */
  timestamp?: string | null;
  /**
   * For what has happened already: record it past a hard limit or the balance.
   */
  allowDebt?: boolean | null;
  /**
   * On a gauge: the quantity is the level itself.
   */
  set?: boolean | null;
}
export interface UsageBatchAnswer {
  /**
   * One for each report, in order.
   */
  results: (
    | UsageAnswer
    | {
        success: false;
        /**
         * The HTTP status that the report would have got by itself.
         */
        status: number;
        error:
          | 'invalid_request'
          | 'unauthorized'
          | 'subscription_required'
          | 'insufficient_credits'
          | 'limit_exceeded'
          | 'spend_cap_reached'
          | 'payment_failed'
          | 'forbidden'
          | 'not_found'
          | 'idempotency_conflict'
          | 'identity_conflict'
          | 'already_subscribed'
          | 'conflict'
          | 'rate_limited'
          | 'internal_error'
          | 'service_unavailable';
        message: string;
        [k: string]: unknown;
      }
  )[];
}
export interface QueuedUsageBatch {
  batchId: string;
}
export interface StoredUsageBatch {
  batchId: string;
  status: 'pending' | 'completed';
  size: number;
  receivedAt: string;
  completedAt: string | null;
  results:
    | (
        | UsageAnswer
        | {
            success: false;
            /**
             * The HTTP status that the report would have got by itself.
             */
            status: number;
            error:
              | 'invalid_request'
              | 'unauthorized'
              | 'subscription_required'
              | 'insufficient_credits'
              | 'limit_exceeded'
              | 'spend_cap_reached'
              | 'payment_failed'
              | 'forbidden'
              | 'not_found'
              | 'idempotency_conflict'
              | 'identity_conflict'
              | 'already_subscribed'
              | 'conflict'
              | 'rate_limited'
              | 'internal_error'
              | 'service_unavailable';
            message: string;
            [k: string]: unknown;
          }
      )[]
    | null;
}
export interface UsageEvent {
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
export interface InvitationWithToken {
  id: string;
  email: string;
  role: string;
  createdAt: string;
  expiresAt: string;
  /**
   * Shown only here.
   */
  token: string;
  /**
   * The link in the mail.
   */
  url: string;
}
export interface Invitation {
  id: string;
  email: string;
  role: string;
  createdAt: string;
  expiresAt: string;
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
export interface OrganisationRole {
  key: string;
  name: string;
  description: string | null;
  isDefault: boolean;
  /**
   * The user has all of its permissions, as granting or removing it needs.
   */
  isGrantable: boolean;
}
export interface InvitationPreview {
  id: string;
  email: string;
  role: string;
  createdAt: string;
  expiresAt: string;
  orgName: string;
  roleName: string;
  inviterEmail: string | null;
}
export interface AlreadySubscribedError {
  error: 'already_subscribed';
  message: string;
  subscriptionId: string;
}
export interface ConflictError {
  error: 'conflict';
  message: string;
}
export interface ForbiddenError {
  error: 'forbidden';
  message: string;
  /**
   * Set when the fault is the key's.
   */
  product?: string;
}
export interface IdempotencyConflictError {
  error: 'idempotency_conflict';
  message: string;
}
export interface IdentityConflictError {
  error: 'identity_conflict';
  message: string;
}
export interface InsufficientCreditsError {
  error: 'insufficient_credits';
  message: string;
  creditsUrl: string;
  currentBalance: number;
  requiredAmount: number;
  /**
   * The lowest plan that would lift the refusal, if any would.
   */
  requiredPlan?: string;
}
export interface InvalidRequestError {
  error: 'invalid_request';
  message: string;
  details: {
    field: string;
    message: string;
  }[];
}
export interface LimitExceededError {
  error: 'limit_exceeded';
  message: string;
  upgradeUrl: string;
  /**
   * The lowest plan that would lift the refusal, if any would.
   */
  requiredPlan?: string;
  limit: number;
  usage: number;
}
export interface NotFoundError {
  error: 'not_found';
  message: string;
}
export interface PaymentFailedError {
  error: 'payment_failed';
  message: string;
  reason?: string;
  /**
   * Where the customer can save a card.
   */
  upgradeUrl?: string;
  /**
   * Where the customer can complete the payment.
   */
  paymentUrl?: string;
}
export interface RateLimitedError {
  error: 'rate_limited';
  message: string;
  /**
   * In seconds, as in the Retry-After header.
   */
  retryAfter: number;
}
export interface ServiceUnavailableError {
  error: 'service_unavailable';
  message: string;
  /**
   * Let the user go on, and send the report again with its key.
   */
  fallback: 'allow';
}
export interface SpendCapReachedError {
  error: 'spend_cap_reached';
  message: string;
  upgradeUrl: string;
  /**
   * The lowest plan that would lift the refusal, if any would.
   */
  requiredPlan?: string;
  /**
   * Where the cap is changed.
   */
  creditsUrl: string;
  requiredAmount: number;
}
export interface SubscriptionRequiredError {
  error: 'subscription_required';
  message: string;
  upgradeUrl: string;
  /**
   * The lowest plan that would lift the refusal, if any would.
   */
  requiredPlan?: string;
}
export interface UnauthorizedError {
  error: 'unauthorized';
  message: string;
}
/**
 * A changed catalog was applied. It is about no account.
 */
export interface CatalogUpdatedEvent {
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
  type: 'catalog.updated';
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
    revision: number;
    /**
     * The paths of the entries that were added, changed or removed.
     */
    changed: string[];
    newVersions: {
      plan: string;
      version: number;
    }[];
    /**
     * Those that this revision removed.
     */
    retiredPlans: string[];
  };
}
/**
 * A checkout's money has arrived.
 */
export interface CheckoutCompletedEvent {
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
  type: 'checkout.completed';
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
    checkoutId: string;
    /**
     * What is bought.
     */
    kind: string;
    plan: string | null;
    /**
     * Before discounts and tax.
     */
    amount: number;
    currency: string;
  };
}
/**
 * A payment page was opened.
 */
export interface CheckoutCreatedEvent {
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
  type: 'checkout.created';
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
    checkoutId: string;
    /**
     * What is bought.
     */
    kind: string;
    plan: string | null;
    /**
     * Before discounts and tax.
     */
    amount: number;
    currency: string;
  };
}
/**
 * A checkout ended without its money.
 */
export interface CheckoutExpiredEvent {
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
  type: 'checkout.expired';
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
    checkoutId: string;
    /**
     * What is bought.
     */
    kind: string;
    plan: string | null;
    /**
     * Before discounts and tax.
     */
    amount: number;
    currency: string;
    reason: 'abandoned' | 'payment_failed';
  };
}
/**
 * Credits were bought, granted or restored.
 */
export interface CreditsAddedEvent {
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
  type: 'credits.added';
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
    transactionId: string;
    kind: string;
    /**
     * In whole currency units.
     */
    amount: number;
    expiresAt: string | null;
    /**
     * After the change.
     */
    balance: number;
    currency: string;
  };
}
/**
 * An auto-reload's charge failed, or the monthly cap kept it from being made.
 */
export interface CreditsAutoReloadFailedEvent {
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
  type: 'credits.auto_reload_failed';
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
    reloadId: string | null;
    /**
     * In whole currency units.
     */
    amount: number;
    /**
     * The bank's or Stripe's code, `no_payment_method` or `monthly_cap_reached`.
     */
    reason: string;
    message: string;
    nextAttemptAt: string | null;
    /**
     * Whether auto-reload is still on.
     */
    enabled: boolean;
    /**
     * In whole currency units.
     */
    monthlyCap: number;
    /**
     * After the change.
     */
    balance: number;
    currency: string;
  };
}
/**
 * An auto-reload's money has arrived.
 */
export interface CreditsAutoReloadedEvent {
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
  type: 'credits.auto_reloaded';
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
    reloadId: string;
    transactionId: string;
    paymentId: string;
    /**
     * In whole currency units.
     */
    amount: number;
    /**
     * After the change.
     */
    balance: number;
    currency: string;
  };
}
/**
 * The balance fell to zero or below.
 */
export interface CreditsDepletedEvent {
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
  type: 'credits.depleted';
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
    /**
     * After the change.
     */
    balance: number;
    currency: string;
  };
}
/**
 * What was left of a grant expired.
 */
export interface CreditsExpiredEvent {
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
  type: 'credits.expired';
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
    grantId: string;
    /**
     * In whole currency units.
     */
    amount: number;
    /**
     * After the change.
     */
    balance: number;
    currency: string;
  };
}
/**
 * The balance fell below the catalog's `lowBalance`.
 */
export interface CreditsLowEvent {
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
  type: 'credits.low';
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
    /**
     * In whole currency units.
     */
    threshold: number;
    /**
     * After the change.
     */
    balance: number;
    currency: string;
  };
}
/**
 * The hub saw a user for the first time.
 */
export interface CustomerCreatedEvent {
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
  type: 'customer.created';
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
  };
}
/**
 * A user's personal details were erased. Only `user.id` names them.
 */
export interface CustomerDeletedEvent {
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
  type: 'customer.deleted';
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
  };
}
/**
 * A user's email or `userId` changed.
 */
export interface CustomerUpdatedEvent {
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
  type: 'customer.updated';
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
    previous: {
      email: string | null;
      userId: string | null;
    };
  };
}
/**
 * The plan that applies in some products changed.
 */
export interface EntitlementsUpdatedEvent {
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
  type: 'entitlements.updated';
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
    products: {
      [k: string]: {
        plan: string | null;
        previousPlan: string | null;
        hasAccess: boolean;
        accessUntil: string | null;
      };
    };
  };
}
/**
 * An invoice was issued. A draft is not announced.
 */
export interface InvoiceCreatedEvent {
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
  type: 'invoice.created';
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
    /**
     * Stripe's id.
     */
    invoiceId: string;
    number: string | null;
    /**
     * `subscription`, `overage`, the `kind` of its checkout, or `other`.
     */
    kind: string;
    subscriptionId: string | null;
    currency: string;
    /**
     * Where the customer sees the invoice, and can pay it.
     */
    url: string | null;
    /**
     * In whole currency units.
     */
    total: number;
  };
}
/**
 * Nothing is left to pay on an invoice.
 */
export interface InvoicePaidEvent {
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
  type: 'invoice.paid';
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
    /**
     * Stripe's id.
     */
    invoiceId: string;
    number: string | null;
    /**
     * `subscription`, `overage`, the `kind` of its checkout, or `other`.
     */
    kind: string;
    subscriptionId: string | null;
    currency: string;
    /**
     * Where the customer sees the invoice, and can pay it.
     */
    url: string | null;
    /**
     * In whole currency units.
     */
    total: number;
  };
}
/**
 * An organisation was made.
 */
export interface OrgCreatedEvent {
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
  type: 'org.created';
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
    /**
     * The hub's id of the user who did it. Null for an operator.
     */
    actorId: string | null;
  };
}
/**
 * An organisation was deleted, and all its memberships ended.
 */
export interface OrgDeletedEvent {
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
  type: 'org.deleted';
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
    /**
     * The hub's id of the user who did it. Null for an operator.
     */
    actorId: string | null;
  };
}
/**
 * A user became a member.
 */
export interface OrgMemberAddedEvent {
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
  type: 'org.member_added';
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
    member: {
      id: string;
      userId: string | null;
      email: string | null;
    };
    role: string;
    /**
     * The hub's id of the user who did it. Null for an operator.
     */
    actorId: string | null;
  };
}
/**
 * An address was invited.
 */
export interface OrgMemberInvitedEvent {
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
  type: 'org.member_invited';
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
    invitationId: string;
    email: string;
    role: string;
    expiresAt: string;
    /**
     * The hub's id of the user who did it. Null for an operator.
     */
    actorId: string | null;
  };
}
/**
 * A member left or was removed.
 */
export interface OrgMemberRemovedEvent {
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
  type: 'org.member_removed';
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
    member: {
      id: string;
      userId: string | null;
      email: string | null;
    };
    role: string;
    /**
     * The hub's id of the user who did it. Null for an operator.
     */
    actorId: string | null;
  };
}
/**
 * A member got another role.
 */
export interface OrgMemberUpdatedEvent {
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
  type: 'org.member_updated';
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
    member: {
      id: string;
      userId: string | null;
      email: string | null;
    };
    role: string;
    /**
     * The hub's id of the user who did it. Null for an operator.
     */
    actorId: string | null;
    previousRole: string;
  };
}
/**
 * An organisation's name or slug changed.
 */
export interface OrgUpdatedEvent {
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
  type: 'org.updated';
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
    previous: {
      name: string;
      slug: string;
    };
    /**
     * The hub's id of the user who did it. Null for an operator.
     */
    actorId: string | null;
  };
}
/**
 * The customer must confirm a payment, at `url`.
 */
export interface PaymentActionRequiredEvent {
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
  type: 'payment.action_required';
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
    /**
     * Stripe's id.
     */
    invoiceId: string;
    number: string | null;
    /**
     * `subscription`, `overage`, the `kind` of its checkout, or `other`.
     */
    kind: string;
    subscriptionId: string | null;
    currency: string;
    /**
     * Where the customer sees the invoice, and can pay it.
     */
    url: string | null;
    paymentId: string | null;
    /**
     * In whole currency units.
     */
    amount: number;
  };
}
/**
 * The customer's bank contests a payment. It is announced once for each dispute.
 */
export interface PaymentDisputedEvent {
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
  type: 'payment.disputed';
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
    disputeId: string;
    paymentId: string;
    invoiceId: string | null;
    /**
     * In whole currency units.
     */
    amount: number;
    currency: string;
    reason: string | null;
    /**
     * Stripe's, when the hub first saw it.
     */
    status: string;
  };
}
/**
 * An attempt to charge an invoice failed.
 */
export interface PaymentFailedEvent {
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
  type: 'payment.failed';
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
    /**
     * Stripe's id.
     */
    invoiceId: string;
    number: string | null;
    /**
     * `subscription`, `overage`, the `kind` of its checkout, or `other`.
     */
    kind: string;
    subscriptionId: string | null;
    currency: string;
    /**
     * Where the customer sees the invoice, and can pay it.
     */
    url: string | null;
    paymentId: string | null;
    /**
     * In whole currency units.
     */
    amount: number;
    /**
     * The bank's or Stripe's code, or `no_payment_method`.
     */
    reason: string;
    message: string;
    /**
     * Null when no further attempt is planned.
     */
    nextAttemptAt: string | null;
  };
}
/**
 * A refund did not reach the customer.
 */
export interface PaymentRefundFailedEvent {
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
  type: 'payment.refund_failed';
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
    refundId: string;
    paymentId: string;
    invoiceId: string | null;
    /**
     * In whole currency units.
     */
    amount: number;
    currency: string;
    reason: string | null;
  };
}
/**
 * All or part of a payment was refunded.
 */
export interface PaymentRefundedEvent {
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
  type: 'payment.refunded';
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
    refundId: string;
    paymentId: string;
    invoiceId: string | null;
    /**
     * In whole currency units.
     */
    amount: number;
    currency: string;
    reason: string | null;
  };
}
/**
 * An invoice's money has arrived.
 */
export interface PaymentSucceededEvent {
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
  type: 'payment.succeeded';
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
    /**
     * Stripe's id.
     */
    invoiceId: string;
    number: string | null;
    /**
     * `subscription`, `overage`, the `kind` of its checkout, or `other`.
     */
    kind: string;
    subscriptionId: string | null;
    currency: string;
    /**
     * Where the customer sees the invoice, and can pay it.
     */
    url: string | null;
    paymentId: string | null;
    /**
     * In whole currency units.
     */
    amount: number;
  };
}
/**
 * A plan was bought with one payment.
 */
export interface PurchaseCompletedEvent {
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
  type: 'purchase.completed';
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
    subscriptionId: string;
    plan: string;
    planVersion: number;
    seats: number;
  };
}
/**
 * It is paid: at its start, after a trial, or after a failed payment.
 */
export interface SubscriptionActivatedEvent {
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
  type: 'subscription.activated';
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
    subscriptionId: string;
    plan: string;
    interval: ('month' | 'year') | null;
    seats: number;
    planVersion: number;
    status: string;
    previousStatus: string | null;
    /**
     * The end of what has been billed: a month, a year or a trial.
     */
    currentPeriodEnd: string | null;
    trialEnd: string | null;
    /**
     * When the plan lapses or lapsed.
     */
    accessUntil: string | null;
  };
}
/**
 * It will end at `accessUntil`.
 */
export interface SubscriptionCancelScheduledEvent {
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
  type: 'subscription.cancel_scheduled';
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
    subscriptionId: string;
    plan: string;
    interval: ('month' | 'year') | null;
    seats: number;
    planVersion: number;
    status: string;
    previousStatus: string | null;
    /**
     * The end of what has been billed: a month, a year or a trial.
     */
    currentPeriodEnd: string | null;
    trialEnd: string | null;
    /**
     * When the plan lapses or lapsed.
     */
    accessUntil: string | null;
  };
}
/**
 * That change will not happen.
 */
export interface SubscriptionChangeDroppedEvent {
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
  type: 'subscription.change_dropped';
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
    subscriptionId: string;
    plan: string;
    interval: ('month' | 'year') | null;
    seats: number;
    planVersion: number;
    status: string;
    previousStatus: string | null;
    /**
     * The end of what has been billed: a month, a year or a trial.
     */
    currentPeriodEnd: string | null;
    trialEnd: string | null;
    /**
     * When the plan lapses or lapsed.
     */
    accessUntil: string | null;
    scheduledChange: {
      plan: string;
      interval: ('month' | 'year') | null;
      seats: number;
      effectiveAt: string;
    };
  };
}
/**
 * A change waits for the end of the paid term.
 */
export interface SubscriptionChangeScheduledEvent {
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
  type: 'subscription.change_scheduled';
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
    subscriptionId: string;
    plan: string;
    interval: ('month' | 'year') | null;
    seats: number;
    planVersion: number;
    status: string;
    previousStatus: string | null;
    /**
     * The end of what has been billed: a month, a year or a trial.
     */
    currentPeriodEnd: string | null;
    trialEnd: string | null;
    /**
     * When the plan lapses or lapsed.
     */
    accessUntil: string | null;
    scheduledChange: {
      plan: string;
      interval: ('month' | 'year') | null;
      seats: number;
      effectiveAt: string;
    };
  };
}
/**
 * An account has a new subscription.
 */
export interface SubscriptionCreatedEvent {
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
  type: 'subscription.created';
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
    subscriptionId: string;
    plan: string;
    interval: ('month' | 'year') | null;
    seats: number;
    planVersion: number;
    status: string;
    previousStatus: string | null;
    /**
     * The end of what has been billed: a month, a year or a trial.
     */
    currentPeriodEnd: string | null;
    trialEnd: string | null;
    /**
     * When the plan lapses or lapsed.
     */
    accessUntil: string | null;
  };
}
/**
 * It is over.
 */
export interface SubscriptionEndedEvent {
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
  type: 'subscription.ended';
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
    subscriptionId: string;
    plan: string;
    interval: ('month' | 'year') | null;
    seats: number;
    planVersion: number;
    status: string;
    previousStatus: string | null;
    /**
     * The end of what has been billed: a month, a year or a trial.
     */
    currentPeriodEnd: string | null;
    trialEnd: string | null;
    /**
     * When the plan lapses or lapsed.
     */
    accessUntil: string | null;
  };
}
/**
 * A payment failed, and the grace period runs to `accessUntil`.
 */
export interface SubscriptionPastDueEvent {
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
  type: 'subscription.past_due';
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
    subscriptionId: string;
    plan: string;
    interval: ('month' | 'year') | null;
    seats: number;
    planVersion: number;
    status: string;
    previousStatus: string | null;
    /**
     * The end of what has been billed: a month, a year or a trial.
     */
    currentPeriodEnd: string | null;
    trialEnd: string | null;
    /**
     * When the plan lapses or lapsed.
     */
    accessUntil: string | null;
  };
}
/**
 * It is paused, and gives no access.
 */
export interface SubscriptionPausedEvent {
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
  type: 'subscription.paused';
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
    subscriptionId: string;
    plan: string;
    interval: ('month' | 'year') | null;
    seats: number;
    planVersion: number;
    status: string;
    previousStatus: string | null;
    /**
     * The end of what has been billed: a month, a year or a trial.
     */
    currentPeriodEnd: string | null;
    trialEnd: string | null;
    /**
     * When the plan lapses or lapsed.
     */
    accessUntil: string | null;
  };
}
/**
 * Its plan, plan version, interval or seats changed.
 */
export interface SubscriptionPlanChangedEvent {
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
  type: 'subscription.plan_changed';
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
    subscriptionId: string;
    plan: string;
    interval: ('month' | 'year') | null;
    seats: number;
    planVersion: number;
    status: string;
    previousStatus: string | null;
    /**
     * The end of what has been billed: a month, a year or a trial.
     */
    currentPeriodEnd: string | null;
    trialEnd: string | null;
    /**
     * When the plan lapses or lapsed.
     */
    accessUntil: string | null;
    previousPlan: string;
    previousInterval: ('month' | 'year') | null;
    previousSeats: number;
  };
}
/**
 * A yearly subscription renews in a week.
 */
export interface SubscriptionRenewalUpcomingEvent {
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
  type: 'subscription.renewal_upcoming';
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
    subscriptionId: string;
    plan: string;
    interval: ('month' | 'year') | null;
    seats: number;
    planVersion: number;
    status: string;
    previousStatus: string | null;
    /**
     * The end of what has been billed: a month, a year or a trial.
     */
    currentPeriodEnd: string | null;
    trialEnd: string | null;
    /**
     * When the plan lapses or lapsed.
     */
    accessUntil: string | null;
  };
}
/**
 * A further month or year is paid.
 */
export interface SubscriptionRenewedEvent {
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
  type: 'subscription.renewed';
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
    subscriptionId: string;
    plan: string;
    interval: ('month' | 'year') | null;
    seats: number;
    planVersion: number;
    status: string;
    previousStatus: string | null;
    /**
     * The end of what has been billed: a month, a year or a trial.
     */
    currentPeriodEnd: string | null;
    trialEnd: string | null;
    /**
     * When the plan lapses or lapsed.
     */
    accessUntil: string | null;
    /**
     * In whole currency units.
     */
    amount: number;
    currency: string;
  };
}
/**
 * It will not end after all.
 */
export interface SubscriptionRestoredEvent {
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
  type: 'subscription.restored';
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
    subscriptionId: string;
    plan: string;
    interval: ('month' | 'year') | null;
    seats: number;
    planVersion: number;
    status: string;
    previousStatus: string | null;
    /**
     * The end of what has been billed: a month, a year or a trial.
     */
    currentPeriodEnd: string | null;
    trialEnd: string | null;
    /**
     * When the plan lapses or lapsed.
     */
    accessUntil: string | null;
  };
}
/**
 * Its pause is over.
 */
export interface SubscriptionResumedEvent {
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
  type: 'subscription.resumed';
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
    subscriptionId: string;
    plan: string;
    interval: ('month' | 'year') | null;
    seats: number;
    planVersion: number;
    status: string;
    previousStatus: string | null;
    /**
     * The end of what has been billed: a month, a year or a trial.
     */
    currentPeriodEnd: string | null;
    trialEnd: string | null;
    /**
     * When the plan lapses or lapsed.
     */
    accessUntil: string | null;
  };
}
/**
 * Its trial ends in three days.
 */
export interface SubscriptionTrialEndingEvent {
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
  type: 'subscription.trial_ending';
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
    subscriptionId: string;
    plan: string;
    interval: ('month' | 'year') | null;
    seats: number;
    planVersion: number;
    status: string;
    previousStatus: string | null;
    /**
     * The end of what has been billed: a month, a year or a trial.
     */
    currentPeriodEnd: string | null;
    trialEnd: string | null;
    /**
     * When the plan lapses or lapsed.
     */
    accessUntil: string | null;
    hasPaymentMethod: boolean;
  };
}
/**
 * A month's overage reached the account's cap, or usage was refused for it. It is announced once a month and cap.
 */
export interface UsageSpendCapReachedEvent {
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
  type: 'usage.spend_cap_reached';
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
    /**
     * In whole currency units.
     */
    spendCap: number;
    /**
     * In whole currency units.
     */
    spent: number;
    currency: string;
    monthStart: string;
  };
}
/**
 * Usage reached 80, 90 or 100 percent of an allowance. Each is announced once a period.
 */
export interface UsageThresholdReachedEvent {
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
  type: 'usage.threshold_reached';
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
    product: string;
    meter: string;
    plan: string;
    /**
     * The version of the plan's terms that the account has.
     */
    planVersion: number;
    percent: 80 | 90 | 100;
    used: number;
    limit: number;
    periodStart: string;
    /**
     * The period's last second.
     */
    periodEnd: string;
  };
}
/**
 * An operator asked for a test.
 */
export interface WebhookTestEvent {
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
  type: 'webhook.test';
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
  };
}
