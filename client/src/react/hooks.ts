import { useSyncExternalStore } from 'react';
import type { Credits, Entitlement, Limits, Plans, Subscription } from '../generated/api.js';
import type { Feature, Plan, UsageType } from '../names.js';
import type { Output, RouteName } from '../types.js';
import { useScope } from './provider.js';
import { LOADING, Resource, type Loaded } from './store.js';

export interface Query<Data> extends Loaded<Data> {
  refresh: () => Promise<void>;
}

export interface Question {
  feature?: Feature;
  /** This plan, or one of a higher rank. */
  plan?: Plan;
  /** Whether a report of `quantity`, or of 1, would be accepted. */
  usageType?: UsageType;
  quantity?: number;
}

/** On a server it stays loading, and asks nothing. */
function useRoute<Name extends RouteName>(route: Name, input: object = {}): Query<Output<Name>> {
  const { send, resources } = useScope();
  const key = route + JSON.stringify(input);
  if (!resources.has(key)) resources.set(key, new Resource(() => send(route, input)));
  const resource = resources.get(key) as Resource<Output<Name>>;
  return { ...useSyncExternalStore(resource.subscribe, resource.read, () => LOADING), refresh: resource.refresh };
}

export function usePlans(): Query<Plans> {
  return useRoute('GET /api/billing/plans', { product: useScope().product });
}

export interface EntitlementQuery extends Query<Entitlement> {
  /** False while loading. It compares ranks among the plans that are for sale, and asks the hub nothing more. */
  has: (question: Pick<Question, 'plan' | 'feature'>) => boolean;
}

/** With a question, `data.allowed` is the hub's answer to it. */
export function useEntitlement({ feature, plan, usageType, quantity }: Question = {}): EntitlementQuery {
  const query = useRoute('POST /api/billing/entitlement', {
    product: useScope().product,
    feature,
    minPlan: plan,
    usageType,
    quantity,
  });
  const plans = usePlans().data?.data;
  const { data } = query;
  const reaches = (wanted: string): boolean =>
    data?.plan === wanted || (data?.rank ?? -1) >= (plans?.find(({ key }) => key === wanted)?.rank ?? Infinity);
  return {
    ...query,
    has: (wanted) =>
      data?.hasAccess === true &&
      (!wanted.feature || data.features.some((name) => name.toLowerCase() === wanted.feature?.toLowerCase())) &&
      (!wanted.plan || reaches(wanted.plan.toLowerCase())),
  };
}

export function useLimits(): Query<Limits> {
  return useRoute('GET /api/billing/limits', { product: useScope().product });
}

export function useCredits(): Query<Credits> {
  return useRoute('GET /api/billing/credits');
}

/** The live subscription or purchase that covers the product, or null. */
export function useSubscription(): Query<Subscription | null> {
  const { product } = useScope();
  const query = useRoute('GET /api/billing/subscriptions');
  const live = query.data?.data.filter(
    ({ status, products }) => products.includes(product) && !['canceled', 'incomplete_expired'].includes(status),
  );
  return { ...query, data: live && (live.find(({ source }) => source !== 'purchase') ?? live[0] ?? null) };
}
