import type { Product } from './names.js';
import type { Send } from './transport.js';
import type { Input, Output, RouteName } from './types.js';

/** The routes that need nothing but a request. `check`, `consume` and `track` have the rest. */
export const ROUTES = {
  account: 'GET /api/billing/account',
  entitlements: 'GET /api/billing/entitlements',
  limits: 'GET /api/billing/limits',
  plans: 'GET /api/billing/plans',
  createToken: 'POST /api/billing/tokens',
  setDefaultAccount: 'PUT /api/billing/default-account',

  usage: 'GET /api/billing/usage',
  usageEvents: 'GET /api/billing/usage/events',
  reportBatch: 'POST /api/billing/usage/batch',
  batchResults: 'GET /api/billing/usage/batch/{id}',
  placeHold: 'POST /api/billing/holds',
  settleHold: 'POST /api/billing/holds/{id}/settle',
  releaseHold: 'POST /api/billing/holds/{id}/release',

  credits: 'GET /api/billing/credits',
  creditTransactions: 'GET /api/billing/credits/transactions',
  creditStatement: 'GET /api/billing/credits/statement',
  addCredits: 'POST /api/billing/credits/add',
  setAutoReload: 'PUT /api/billing/credits/auto-reload',
  setSpendCap: 'PUT /api/billing/credits/spend-cap',

  checkout: 'POST /api/billing/checkout',
  subscriptions: 'GET /api/billing/subscriptions',
  previewChange: 'POST /api/billing/subscriptions/{id}/preview',
  changeSubscription: 'POST /api/billing/subscriptions/{id}/change',
  cancelSubscription: 'POST /api/billing/subscriptions/{id}/cancel',
  restoreSubscription: 'POST /api/billing/subscriptions/{id}/restore',
  pauseSubscription: 'POST /api/billing/subscriptions/{id}/pause',
  resumeSubscription: 'POST /api/billing/subscriptions/{id}/resume',
  invoices: 'GET /api/billing/invoices',
  history: 'GET /api/billing/history',
  portal: 'POST /api/billing/portal',
  sync: 'POST /api/billing/sync',

  orgs: 'GET /api/orgs',
  org: 'GET /api/orgs/{id}',
  createOrg: 'POST /api/orgs',
  updateOrg: 'PATCH /api/orgs/{id}',
  deleteOrg: 'DELETE /api/orgs/{id}',
  leaveOrg: 'POST /api/orgs/{id}/leave',
  members: 'GET /api/orgs/{id}/members',
  addMember: 'POST /api/orgs/{id}/members',
  updateMember: 'PATCH /api/orgs/{id}/members/{memberId}',
  removeMember: 'DELETE /api/orgs/{id}/members/{memberId}',
  roles: 'GET /api/orgs/{id}/roles',
  invitations: 'GET /api/orgs/{id}/invitations',
  invite: 'POST /api/orgs/{id}/invitations',
  revokeInvitation: 'DELETE /api/orgs/{id}/invitations/{invitationId}',
  previewInvitation: 'POST /api/orgs/invitations/preview',
  acceptInvitation: 'POST /api/orgs/invitations/accept',
} as const satisfies Record<string, RouteName>;

type Table = typeof ROUTES;

const ABOUT_A_PRODUCT = ['limits', 'plans', 'placeHold', 'usage', 'usageEvents'];

type Method<Given, Answer> = object extends Given
  ? (input?: Given) => Promise<Answer>
  : (input: Given) => Promise<Answer>;

type BatchInput<Own extends Product> = Omit<Input<Table['reportBatch']>, 'events'> & {
  events: Input<'POST /api/billing/usage', Own>[];
};

export type RouteMethods<Own extends Product = Product> = {
  [Name in keyof Table]: Method<
    Name extends 'reportBatch' ? BatchInput<Own> : Input<Table[Name], Own>,
    Output<Table[Name]>
  >;
};

export function routeMethods<Own extends Product>(send: Send, product: Own): RouteMethods<Own> {
  const methods = Object.entries(ROUTES).map(([name, route]) => {
    const defaults = ABOUT_A_PRODUCT.includes(name) ? { product } : {};
    return [name, (input?: object) => send(route, { ...defaults, ...input })];
  });
  const reportBatch = ({ events, ...rest }: BatchInput<Own>): unknown =>
    send(ROUTES.reportBatch, { ...rest, events: events.map((event) => ({ product, ...event })) });
  return { ...Object.fromEntries(methods), reportBatch } as RouteMethods<Own>;
}
