import { SetupError } from '../errors.js';
import type { Environment } from './env-file.js';
import { SETTING_NAMES, settingsSchema, type Settings } from './settings.js';

/** Where payments go. A database keeps the mode of its first start. */
export type Mode = 'sandbox' | 'test' | 'live';

/** The validated settings, under the names that the operator knows them by. */
export class Config {
  readonly settings: Settings;
  readonly mode: Mode;

  constructor(environment: Environment) {
    const given = SETTING_NAMES.map((name) => [name, environment[name]?.trim() || undefined]);
    const parsed = settingsSchema.safeParse(Object.fromEntries(given));
    if (!parsed.success) {
      throw new SetupError(parsed.error.issues.map((issue) => `${String(issue.path[0])} ${issue.message}.`).join('\n'));
    }
    this.settings = parsed.data;
    this.mode = modeOf(parsed.data);
    if (this.mode !== 'sandbox' && parsed.data.SMTP_URL && !parsed.data.MAIL_FROM) {
      throw new SetupError('MAIL_FROM is required, because SMTP_URL is set.');
    }
    requireWholeSignIn(parsed.data);
  }
}

function modeOf({ STRIPE_SECRET_KEY, SANDBOX, NODE_ENV }: Settings): Mode {
  if (STRIPE_SECRET_KEY) {
    if (SANDBOX) throw new SetupError('SANDBOX is true and STRIPE_SECRET_KEY is set. Remove one of them.');
    return STRIPE_SECRET_KEY.includes('k_live_') ? 'live' : 'test';
  }
  if (SANDBOX === false) throw new SetupError('STRIPE_SECRET_KEY is required, because SANDBOX is false.');
  if (NODE_ENV === 'production' && !SANDBOX) {
    throw new SetupError(
      'STRIPE_SECRET_KEY is required when NODE_ENV is production. To run the sandbox there, set SANDBOX=true.',
    );
  }
  return 'sandbox';
}

function requireWholeSignIn({ AUTH_JWKS_URL, AUTH_ISSUER, WORKOS_COOKIE_PASSWORD }: Settings): void {
  if (AUTH_JWKS_URL && AUTH_ISSUER.length === 0) {
    throw new SetupError(
      "AUTH_ISSUER is required with AUTH_JWKS_URL. A provider may sign all its customers' tokens with the same keys.",
    );
  }
  if (!AUTH_JWKS_URL && (AUTH_ISSUER.length > 0 || WORKOS_COOKIE_PASSWORD)) {
    throw new SetupError('AUTH_JWKS_URL is required with AUTH_ISSUER or WORKOS_COOKIE_PASSWORD.');
  }
}
