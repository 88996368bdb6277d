import { createContext, useContext, useEffect, useMemo, useRef, type ReactNode } from 'react';
import type { Product } from '../names.js';
import { routeMethods, type RouteMethods } from '../routes.js';
import type { Send } from '../transport.js';
import { browserSend, type GetToken } from './session.js';
import type { Resource } from './store.js';

const DEFAULT_REFRESH_MS = 60_000;
const ABOUT_NO_ACCOUNT = ['GET /api/billing/plans', 'POST /api/orgs/invitations/preview'];

export interface BillingProviderProps {
  baseUrl: string;
  product: Product;
  /** Without it, the user's cookie is sent. When the user changes, give the provider another `key`. */
  getToken?: GetToken;
  /** An organisation's id, or "personal". */
  orgId?: string;
  /** 0 refreshes on focus only. */
  refreshMs?: number;
  children?: ReactNode;
}

export interface Billing {
  /** Every route that a browser may call. */
  api: RouteMethods;
  /** Reloads all that is shown. Call it after your backend has reported usage. */
  refresh: () => Promise<void>;
}

interface Scope extends Billing {
  product: Product;
  send: Send;
  resources: Map<string, Resource<unknown>>;
}

const ScopeContext = createContext<Scope | null>(null);

/** It takes no API key: a browser speaks only for its own user. */
export function BillingProvider(props: BillingProviderProps): ReactNode {
  const { baseUrl, product, getToken, orgId, refreshMs = DEFAULT_REFRESH_MS, children } = props;
  // An inline function is a new one on each render, and must not start everything afresh.
  const latestGetToken = useRef(getToken);
  latestGetToken.current = getToken;
  const usesToken = getToken !== undefined;

  const scope = useMemo((): Scope => {
    const asUser = browserSend(baseUrl, usesToken ? () => (latestGetToken.current as GetToken)() : undefined);
    const send: Send = (route, input) => asUser(route, ABOUT_NO_ACCOUNT.includes(route) ? input : { orgId, ...input });
    const resources = new Map<string, Resource<unknown>>();
    const refresh = async (): Promise<void> =>
      void (await Promise.all([...resources.values()].map((one) => one.refresh())));
    return { product, send, resources, refresh, api: routeMethods(send, product) };
  }, [baseUrl, product, orgId, usesToken]);

  useEffect(() => {
    const revalidate = (): void => {
      if (!document.hidden) for (const resource of scope.resources.values()) resource.revalidate();
    };
    const stop = new AbortController();
    for (const event of ['focus', 'online', 'visibilitychange'])
      window.addEventListener(event, revalidate, { signal: stop.signal });
    const timer = refreshMs > 0 ? setInterval(revalidate, refreshMs) : undefined;
    return () => {
      stop.abort();
      clearInterval(timer);
    };
  }, [scope, refreshMs]);

  return <ScopeContext.Provider value={scope}>{children}</ScopeContext.Provider>;
}

export function useScope(): Scope {
  const scope = useContext(ScopeContext);
  if (!scope) throw new Error('Billing hooks and components must be inside a <BillingProvider>.');
  return scope;
}

export const useBilling: () => Billing = useScope;
