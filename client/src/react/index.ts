'use client';

export { useCredits, useEntitlement, useLimits, usePlans, useSubscription } from './hooks.js';
export type { EntitlementQuery, Query, Question } from './hooks.js';
export { BillingGate, LowCreditsNotice, Paywall } from './notices.js';
export type { BillingGateProps, LowCreditsNoticeProps, PaywallProps } from './notices.js';
export { PricingTable, type PricingTableProps } from './pricing-table.js';
export { BillingProvider, useBilling, type Billing, type BillingProviderProps } from './provider.js';
export type { GetToken } from './session.js';
export { UsageBar, type UsageBarProps } from './usage-bar.js';
