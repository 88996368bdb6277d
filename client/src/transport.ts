import { BillingError, unavailable } from './errors.js';
import type { Refusal } from './generated/api.js';
import type { Output, RouteName } from './types.js';

export type Fetch = (url: string, init: RequestInit) => Promise<Response>;

export interface Connection {
  baseUrl: string;
  fetch?: Fetch;
  credentials?: RequestCredentials;
  headers(): Record<string, string> | Promise<Record<string, string>>;
}

/** Only what takes Stripe's time needs this long. */
const DEFAULT_TIMEOUT_MS = 30_000;

export type Send = <Name extends RouteName>(route: Name, input?: object, timeoutMs?: number) => Promise<Output<Name>>;

export function connect(connection: Connection): Send {
  const base = new URL(connection.baseUrl).href.replace(/\/+$/, '');
  return async (route, input = {}, timeoutMs = DEFAULT_TIMEOUT_MS) => {
    const { method, path, body } = requestOf(route, input);
    const headers = { ...(await connection.headers()), ...(body && { 'content-type': 'application/json' }) };
    const { credentials } = connection;
    const stop = new AbortController();
    // A redirect is not followed, because it would take the key along.
    const init: RequestInit = {
      method,
      headers,
      body,
      redirect: 'manual',
      signal: stop.signal,
      ...(credentials && { credentials }),
    };
    const timer = setTimeout(() => stop.abort(), timeoutMs);
    let response: Response;
    let answer: unknown;
    try {
      response = await (connection.fetch ?? fetch)(base + path, init);
      answer = await response.json().catch(() => undefined);
    } catch (cause) {
      throw unavailable(`billing-hub at ${new URL(base).host} did not answer.`, 0, cause);
    } finally {
      clearTimeout(timer);
    }
    if (response.ok && answer !== undefined) return answer as never;
    throw failureOf(response, answer);
  };
}

function requestOf(route: RouteName, input: object): { method: string; path: string; body?: string } {
  const [method = '', template = ''] = route.split(' ');
  const fields: Record<string, unknown> = { ...input };
  const path = template.replace(/\{(\w+)\}/g, (_, name: string) => {
    const value = fields[name];
    if (typeof value !== 'string' || /^\.*$/.test(value)) throw new TypeError(`${name} is required.`);
    delete fields[name];
    return encodeURIComponent(value);
  });
  if (method !== 'GET' && method !== 'DELETE') return { method, path, body: JSON.stringify(fields) };
  const given = Object.entries(fields).filter(([, value]) => value != null);
  const query = new URLSearchParams(
    given.map(([name, value]) => [name, value instanceof Date ? value.toISOString() : String(value)]),
  );
  return { method, path: given.length > 0 ? `${path}?${query.toString()}` : path };
}

function failureOf(response: Response, answer: unknown): BillingError {
  const { status, headers } = response;
  const { error, message } = (answer ?? {}) as Record<string, unknown>;
  const isHubs = typeof error === 'string' && /^[a-z_]+$/.test(error) && typeof message === 'string';
  const failure = isHubs ? new BillingError(status, answer as Refusal) : foreignFailure(response);
  const header = headers.get('retry-after') ?? '';
  const retryAfter = /^\d+$/.test(header) ? Number(header) : (Date.parse(header) - Date.now()) / 1000;
  return retryAfter > 0 ? Object.assign(failure, { retryAfter }) : failure;
}

/** An answer that is not the hub's comes from a proxy or another site. It is an outage, unless waiting cannot help. */
function foreignFailure({ status, type }: Response): BillingError {
  // A browser hides a redirect's status.
  const isRedirect = type === 'opaqueredirect' || (status >= 300 && status < 400);
  if (isRedirect || [401, 403, 404].includes(status)) {
    const message = `Check baseUrl: something that is not billing-hub answered ${isRedirect ? 'with a redirect' : status}.`;
    return Object.assign(new BillingError(status, { error: 'not_found', message }), { wrongUrl: true });
  }
  if (status !== 413) return unavailable(`billing-hub answered ${status}, or something in front of it did.`, status);
  const message = 'The request is too large for something in front of billing-hub.';
  return new BillingError(status, { error: 'invalid_request', message, details: [] });
}
