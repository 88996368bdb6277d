// The operators' routes. They are an entry of their own, so that no product carries them.
import type { AdminRoutes } from '../generated/admin.js';
import { connect, type Fetch } from '../transport.js';

export type * from '../generated/admin.js';

export type AdminRoute = keyof AdminRoutes;
export type AdminInput<Route extends AdminRoute> = AdminRoutes[Route]['input'];
export type AdminOutput<Route extends AdminRoute> = AdminRoutes[Route]['output'];

export interface AdminOptions {
  baseUrl: string;
  /** An admin key. Without it, a browser sends the cookie of an admin user. */
  apiKey?: string;
  fetch?: Fetch;
}

/** Takes a route's body or query, and the ids of its path, as one object. It rejects with a `BillingError`. */
export type AdminClient = <Route extends AdminRoute>(
  route: Route,
  input: AdminInput<Route>,
  timeoutMs?: number,
) => Promise<AdminOutput<Route>>;

export function createAdminClient({ baseUrl, apiKey, fetch }: AdminOptions): AdminClient {
  const headers = (): Record<string, string> => (apiKey ? { 'x-api-key': apiKey } : {});
  return connect({ baseUrl, fetch, headers }) as unknown as AdminClient;
}
