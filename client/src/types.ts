import type { Routes } from './generated/api.js';
import type { Feature, Plan, Product, UsageType } from './names.js';

export type RouteName = keyof Routes;

interface Names<Own extends Product> {
  usageType: UsageType<Own>;
  feature: Feature<Own>;
  plan: Plan;
  minPlan: Plan;
}

type Named<Fields, Own extends Product> = {
  [Field in keyof Fields as Exclude<Field, 'product'>]: Field extends keyof Names<Own>
    ? Names<Own>[Field] | Extract<Fields[Field], null>
    : Field extends 'timestamp'
      ? Fields[Field] | Date
      : Fields[Field];
};

/** What a call takes. The client adds its product. */
export type Input<Name extends RouteName, Own extends Product = Product> = Named<Routes[Name]['input'], Own>;
export type Output<Name extends RouteName> = Routes[Name]['output'];

/** Whom a call is about. */
export interface Subject {
  userEmail?: string | null;
  userId?: string | null;
  orgId?: string | null;
}
