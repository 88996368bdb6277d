import ipaddr from 'ipaddr.js';
import { z } from 'zod';
import { time } from '../http/fields.js';
import { LOG_LEVELS } from '../logger.js';
import { hostOf, parseOriginPattern } from '../origins.js';
import { quoted, suggestion } from '../text.js';

const DEFAULT_RATE_LIMITS = { entitlement: 100, usage: 1000, credits: 10, other: 300 };
export type RateLimitName = keyof typeof DEFAULT_RATE_LIMITS;
type RateLimitSettings = Record<RateLimitName, number>;

const list = z.string().transform((text) => text.split(/[\s,]+/).filter(Boolean));

/** The message never quotes the value, because an address can hold a password. */
function address(...schemes: string[]): z.ZodString {
  const starts = schemes.map((scheme) => `${scheme}://`);
  return z.string().refine((text) => starts.some((start) => URL.parse(text)?.href.startsWith(start)), {
    error: ({ input }) =>
      starts.some((start) => String(input).startsWith(start))
        ? 'is not a valid address; check its host and port, and percent-encode any # / ? in a password'
        : `must be an address that starts with ${starts.join(' or ')}`,
  });
}

const port = z
  .string()
  .refine((text) => /^\d{1,5}$/.test(text) && Number(text) <= 65535, 'must be a port number from 0 to 65535')
  .transform(Number);

const LONGEST_RETENTION_DAYS = 36_500;

function retentionDays(fewest: number, reason: string): z.ZodType<number | undefined> {
  const days = z
    .number()
    .min(fewest, `must be at least ${fewest}, because ${reason}`)
    .max(LONGEST_RETENTION_DAYS, `must be at most ${LONGEST_RETENTION_DAYS}; leave it empty to keep everything`);
  return z
    .string()
    .regex(/^\d{1,9}$/, 'must be a whole number of days, or empty to keep everything')
    .transform(Number)
    .pipe(days)
    .optional();
}

const origin = z.string().transform((text, context) => {
  const pattern = parseOriginPattern(text);
  if (!pattern) context.addIssue(`has ${quoted(text)}, which is not an origin such as https://app.example.com`);
  return pattern ?? z.NEVER;
});

const privateHost = z.string().transform((text, context) => {
  const host = ipaddr.isValidCIDR(text) ? text : hostOf(text);
  if (!host)
    context.addIssue(`has ${quoted(text)}, which is not a host name, an IP address or a range such as 10.0.0.0/8`);
  return host ?? z.NEVER;
});

const sender = z.string().transform((text, context) => {
  const [, name, bracketed] = /^"?([^<>\p{Cc}]*?)"?\s*<(.*)>$/u.exec(text) ?? [];
  const address = (bracketed ?? text).trim();
  if (/^[\w.+'=-]+@[\w-]+(\.[\w-]+)*$/.test(address)) return { name: name?.length ? name : undefined, address };
  context.addIssue('must be one address, such as billing@example.com or Example <billing@example.com>');
  return z.NEVER;
});

const rateLimits = z.string().transform((text, context): RateLimitSettings | 'off' => {
  if (text.toLowerCase() === 'off') return 'off';
  const limits = { ...DEFAULT_RATE_LIMITS };
  for (const entry of text.split(',').filter((part) => part.trim())) {
    const [, name, count] = /^\s*(\w+)\s*=\s*([1-9]\d{0,9})\s*$/.exec(entry.toLowerCase()) ?? [];
    if (!name) context.addIssue(`has ${quoted(entry)}; write "off", or pairs such as entitlement=600,usage=60000`);
    else if (Object.hasOwn(limits, name)) limits[name as RateLimitName] = Number(count);
    else context.addIssue(`has the unknown limit "${name}"; ${suggestion(name, Object.keys(limits))}`);
  }
  return limits;
});

export const settingsSchema = z.object({
  NODE_ENV: z.string().optional(),
  PORT: port.default(3005),
  WORKER_PORT: port.optional(),
  HOST: z
    .string()
    .regex(/^[\w.:-]+$/, 'must be a host name or an IP address')
    .default('127.0.0.1'),
  PUBLIC_URL: address('https', 'http')
    .refine((text) => !/[?#]/.test(text), 'must have no query or fragment')
    .transform((text) => text.replace(/\/+$/, ''))
    .optional(),
  DATA_DIR: z.string().default('.data'),
  POSTGRES_BIN: z.string().optional(),
  DATABASE_URL: address('postgres', 'postgresql').optional(),
  REDIS_URL: address('redis', 'rediss').optional(),
  CATALOG: z.string().optional(),
  ADMIN_API_KEY: z
    .string()
    .min(24, 'must have at least 24 characters')
    .regex(/^[!-~]{0,255}$/, 'must be at most 255 ASCII characters, without spaces')
    .optional(),
  STRIPE_SECRET_KEY: z
    .string()
    .regex(/^[sr]k_(test|live)_[!-~]+$/, 'must be a secret or restricted key, such as sk_test_… or rk_live_…')
    .optional(),
  STRIPE_WEBHOOK_SECRET: list.pipe(z.array(z.string().startsWith('whsec_', 'must start with whsec_'))).default([]),
  STRIPE_API_URL: address('https', 'http')
    .refine((text) => (URL.parse(text)?.pathname ?? '/') === '/', 'must have no path')
    .optional(),
  SANDBOX: z.stringbool({ error: 'must be true or false' }).optional(),
  SANDBOX_START: time.optional(),
  SMTP_URL: address('smtp', 'smtps')
    .refine((text) => URL.parse(text)?.host !== '', 'must name a host')
    .optional(),
  MAIL_FROM: sender.optional(),
  RATE_LIMITS: rateLimits.default(DEFAULT_RATE_LIMITS),
  ALLOWED_ORIGINS: list.pipe(z.array(origin)).default([]),
  AUTH_JWKS_URL: address('https', 'http').optional(),
  AUTH_ISSUER: list.default([]),
  AUTH_AUDIENCE: list.default([]),
  AUTH_COOKIE: z
    .string()
    .regex(/^[\w.-]+$/, 'must be the name of a cookie')
    .default('wos-session'),
  WORKOS_COOKIE_PASSWORD: z.string().min(32, 'must have at least 32 characters').optional(),
  BOOTSTRAP_ADMIN_UID: z.string().max(255, 'must have at most 255 characters').optional(),
  WEBHOOK_PRIVATE_HOSTS: list.pipe(z.array(privateHost)).default([]),
  USAGE_RETENTION_DAYS: retentionDays(35, 'idempotency keys last that long, and a report may be dated that far back'),
  DELIVERY_RETENTION_DAYS: retentionDays(7, 'retries take three days, and the metrics count a week of failures'),
  EVENT_RETENTION_DAYS: retentionDays(7, 'an endpoint is disabled after three days, and then needs a replay'),
  STRIPE_EVENT_RETENTION_DAYS: retentionDays(31, 'Stripe lists events for 30 days, and a pruned one would seem missed'),
  LOG_LEVEL: z
    .string()
    .toLowerCase()
    .pipe(z.enum(LOG_LEVELS, `must be one of: ${LOG_LEVELS.join(', ')}`))
    .default('info'),
});

export type Settings = z.output<typeof settingsSchema>;
export const SETTING_NAMES = Object.keys(settingsSchema.shape);
