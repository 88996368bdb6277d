import type { Command } from 'commander';
import type { Hub } from '../hub.js';
import type { Outcome } from '../payments/setup-provider.js';
import { SetupError } from '../platform/errors.js';
import { isLoopbackUrl } from '../platform/origins.js';
import { audited } from './audited.js';
import { readConfig, withHub } from './with-hub.js';

const OUTCOMES: Record<Outcome, string> = {
  created: 'was created',
  updated: 'was updated',
  unchanged: 'is up to date',
};

export function addStripeCommands(program: Command): void {
  const stripe = program.command('stripe').description('set Stripe up, and compare it with the hub');
  stripe
    .command('setup')
    .description("register the webhook endpoint and configure Stripe's portal; a repeat changes nothing")
    .action(() => withStripe('stripe setup', setUp));
  stripe
    .command('sync')
    .description('page through Stripe, and sync each account that differs or has missed an event')
    .action(() => withStripe('stripe sync', reconcile));
}

function withStripe(action: string, work: (hub: Hub) => Promise<void>): Promise<void> {
  return withHub(readConfig(), async (hub) => {
    const { StripeRefusal } = await import('../payments/stripe/stripe-client.js');
    await hub.reachStripe();
    await audited(hub, action, {}, () => work(hub)).catch((error: unknown) => {
      throw error instanceof StripeRefusal ? new SetupError(error.message) : error;
    });
  });
}

async function setUp(hub: Hub): Promise<void> {
  const { SetupProvider } = await import('../payments/setup-provider.js');
  const { Addresses } = await import('../platform/http/addresses.js');
  const provider = hub.get(SetupProvider);
  const url = `${hub.get(Addresses).publicUrl}/webhooks/stripe`;
  const isSandbox = hub.config.mode === 'sandbox';
  if (!isSandbox && !hub.config.settings.STRIPE_API_URL && isLoopbackUrl(new URL(url))) {
    throw new SetupError(`Stripe cannot reach ${url}. Set PUBLIC_URL to the hub's address on the internet.`);
  }
  const { outcome, secret, otherVersion } = await provider.registerEndpoint(url);
  // Printed before anything else can fail, since Stripe never gives the secret again.
  console.log(`The webhook endpoint ${url} ${OUTCOMES[outcome]}.`);
  if (secret) {
    const advice = isSandbox ? 'The sandbox delivers its events without it.' : 'Set it, and restart the hub.';
    console.log(`Its secret is shown only now. ${advice}\nSTRIPE_WEBHOOK_SECRET=${secret}`);
  }
  if (otherVersion) console.log(`It keeps its API version (${otherVersion}). The hub reads events of any version.`);
  console.log(`The portal's configuration ${OUTCOMES[await provider.configurePortal()]}.`);
}

async function reconcile(hub: Hub): Promise<void> {
  const { Reconciler } = await import('../subscriptions/reconciliation/reconciler.js');
  const { subscriptions, missedEvents, synced, failed, unknown } = await hub.get(Reconciler).runWhole();
  for (const accountId of synced) console.log(`Synced the account ${accountId}.`);
  for (const { subscriptionId, customerId } of unknown) {
    console.log(`The subscription ${subscriptionId} is to a plan, but no account has its customer ${customerId}.`);
  }
  for (const { accountId, message } of failed) console.error(`Cannot sync the account ${accountId}: ${message}`);
  console.log(
    `Subscriptions: ${subscriptions}. Missed events: ${missedEvents}. Accounts synced: ${synced.length}. ` +
      `Failed: ${failed.length}. Of unknown customers: ${unknown.length}.`,
  );
  if (failed.length > 0) process.exitCode = 1;
}
