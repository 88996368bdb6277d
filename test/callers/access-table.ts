// Who may call each route. A route that is missing here fails `access.spec.ts`.

const OK = 'admitted';

/**
 * The answers to: nobody, another product's key, another user, a plain member, the owner, and an admin user who is no
 * member. Each call is about an organisation, and about the product Talk where the route takes one.
 */
export const ANSWERS = {
  open: [OK, OK, OK, OK, OK, OK],
  operators: [401, 403, 403, 403, 403, OK],
  keys: [401, OK, 403, 403, 403, 403],
  productKeys: [401, 403, 403, 403, 403, 403],
  productMembers: [401, 403, 403, OK, OK, 403],
  members: [401, OK, 403, OK, OK, 403],
  payers: [401, OK, 403, 403, OK, 403],
  users: [401, OK, OK, OK, OK, OK],
  orgMembers: [401, OK, 404, OK, OK, 404],
  orgManagers: [401, OK, 404, 403, OK, 404],
  // It takes the admin key as Stripe's secret key, and knows no users.
  stripe: [401, 401, 401, 401, 401, 401],
};

export const ROUTES = {
  open: `
    GET /health/live, GET /health/ready, GET /api/billing/plans, POST /webhooks/stripe,
    POST /api/orgs/invitations/preview, GET /checkout/:id/return, GET /checkout/:id/cancel,
    GET /sandbox/checkout/:id, POST /sandbox/checkout/:id, GET /sandbox/mailbox,
    GET /sandbox/invoices/:id, POST /sandbox/invoices/:id,
    GET /sandbox/portal/:id, POST /sandbox/portal/:id`,
  stripe: 'GET /v1/*, POST /v1/*, DELETE /v1/*',
  keys: `
    POST /api/billing/tokens, POST /api/orgs/:id/members,
    POST /api/billing/usage/batch, GET /api/billing/usage/batch/:id`,
  productKeys: `
    POST /api/billing/usage,
    POST /api/billing/holds, POST /api/billing/holds/:id/settle, POST /api/billing/holds/:id/release`,
  productMembers: `
    POST /api/billing/entitlement, GET /api/billing/limits, GET /api/billing/usage, GET /api/billing/usage/events`,
  members: `
    GET /api/billing/entitlements, GET /api/billing/credits, GET /api/billing/credits/transactions,
    GET /api/billing/account, GET /api/billing/credits/statement,
    GET /api/billing/subscriptions, POST /api/billing/sync, PUT /api/billing/default-account`,
  payers: `
    GET /api/billing/invoices, GET /api/billing/history,
    PUT /api/billing/credits/spend-cap, PUT /api/billing/credits/auto-reload,
    POST /api/billing/credits/add, POST /api/billing/checkout, POST /api/billing/portal,
    POST /api/billing/subscriptions/:id/preview, POST /api/billing/subscriptions/:id/change,
    POST /api/billing/subscriptions/:id/cancel, POST /api/billing/subscriptions/:id/restore,
    POST /api/billing/subscriptions/:id/pause, POST /api/billing/subscriptions/:id/resume`,
  users: 'GET /api/orgs, POST /api/orgs, POST /api/orgs/invitations/accept',
  orgMembers: 'GET /api/orgs/:id, GET /api/orgs/:id/members, GET /api/orgs/:id/roles, POST /api/orgs/:id/leave',
  orgManagers: `
    PATCH /api/orgs/:id, DELETE /api/orgs/:id,
    PATCH /api/orgs/:id/members/:memberId, DELETE /api/orgs/:id/members/:memberId,
    GET /api/orgs/:id/invitations, POST /api/orgs/:id/invitations, DELETE /api/orgs/:id/invitations/:invitationId`,
  operators: `
    GET /api/admin/accounts, GET /api/admin/accounts/:id, GET /api/admin/accounts/:id/timeline,
    GET /api/admin/accounts/:id/deposits, GET /api/admin/accounts/:id/invoices,
    GET /api/admin/audit, GET /api/admin/session, GET /metrics,
    PUT /api/admin/overrides, GET /api/admin/overrides,
    GET /api/admin/catalog, POST /api/admin/catalog/migrate,
    POST /api/admin/credits, POST /api/admin/refunds,
    POST /api/admin/customers/:id/sync, GET /api/admin/stripe-events, POST /api/admin/stripe-events/:id/retry,
    GET /api/admin/customers, GET /api/admin/customers/:id, PATCH /api/admin/customers/:id,
    GET /api/admin/customers/:id/export, POST /api/admin/customers/:id/erase,
    POST /api/admin/deliveries/:id/retry,
    GET /api/admin/events, GET /api/admin/events/:id,
    POST /api/admin/keys, GET /api/admin/keys, POST /api/admin/keys/:id/rotate, DELETE /api/admin/keys/:id,
    GET /api/admin/orgs, POST /api/admin/orgs, GET /api/admin/orgs/:id, PATCH /api/admin/orgs/:id,
    DELETE /api/admin/orgs/:id, GET /api/admin/orgs/:id/members, POST /api/admin/orgs/:id/members,
    PATCH /api/admin/orgs/:id/members/:memberId, DELETE /api/admin/orgs/:id/members/:memberId,
    GET /api/admin/roles, POST /api/admin/roles, GET /api/admin/roles/:key, PATCH /api/admin/roles/:key,
    DELETE /api/admin/roles/:key,
    POST /api/admin/subscriptions, GET /api/admin/subscriptions, POST /api/admin/subscriptions/:id/cancel,
    DELETE /api/admin/subscriptions/:id,
    GET /api/admin/reports/credits, GET /api/admin/reports/ledger, GET /api/admin/reports/subscriptions,
    GET /api/admin/reports, GET /api/admin/stats, GET /api/admin/stats/months, GET /api/admin/stats/usage,
    GET /api/admin/verify,
    POST /api/admin/webhook-endpoints, GET /api/admin/webhook-endpoints, GET /api/admin/webhook-endpoints/:id,
    PATCH /api/admin/webhook-endpoints/:id, DELETE /api/admin/webhook-endpoints/:id,
    POST /api/admin/webhook-endpoints/:id/rotate, GET /api/admin/webhook-endpoints/:id/deliveries,
    POST /api/admin/webhook-endpoints/:id/test, POST /api/admin/webhook-endpoints/:id/replay,
    POST /api/admin/webhook-endpoints/deliveries/:id/retry,
    POST /sandbox/clock, POST /sandbox/settle, POST /sandbox/faults, POST /sandbox/card, GET /sandbox/mail`,
};
