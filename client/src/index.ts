export type { Checked } from './checks.js';
export { createBillingClient } from './client.js';
export type { BillingClient, CheckInput, ClientOptions, Consumed, HeldWork, HoldInput, ReportInput } from './client.js';
export type { Flushed, Tracked } from './courier.js';
export { BillingError, isRefusal, type RefusalCode, type RefusalOf } from './errors.js';
export type {
  BillingEvent,
  Credits,
  Entitlement,
  Limits,
  Plans,
  Refusal,
  Subscription,
  UsageAnswer,
  UsageReport,
} from './generated/api.js';
export { createGuards, type Guard, type GuardOptions, type Guards } from './guards.js';
export type { MockOptions } from './mock.js';
export type { Feature, Plan, Product, UsageType } from './names.js';
export { memoryQueue, type QueuedReport, type ReportQueue } from './queue.js';
export type { Input, Output, Subject } from './types.js';
export { verifyWebhook, WebhookError, type Delivery } from './webhooks.js';
