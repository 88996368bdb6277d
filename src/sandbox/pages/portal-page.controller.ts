import { Controller, Get, Param, Post, Req, Res } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { z } from 'zod';
import { notFound, Refusal } from '../../platform/errors.js';
import { fields, optional, text } from '../../platform/http/fields.js';
import { Route } from '../../platform/http/route.js';
import { validate } from '../../platform/http/validate.js';
import { HOUR_SECONDS } from '../billing/periods.js';
import type { Books } from '../books.js';
import type { Invoice } from '../invoicing/invoice.js';
import type { Feature, PortalConfiguration, PortalSession } from '../resources/billing-portal.js';
import { replaceCard, type PaymentMethod } from '../resources/payment-methods.js';
import { SandboxStore } from '../sandbox-store.js';
import { StripeError } from '../stripe-error.js';
import { changeSubscription } from '../subscribing/change.js';
import { closeSchedule } from '../subscribing/schedule.js';
import { hasEnded, periodOf, type Subscription } from '../subscribing/subscription.js';
import { currentSubscription } from '../subscribing/timeline.js';
import { submit, testCard } from './card-form.js';
import { problemPage } from './checkout-page.js';
import { sendPage } from './layout.js';
import { portalPage, type PortalView } from './portal-page.js';

const SESSION_LIFE_SECONDS = HOUR_SECONDS;

const action = fields({ card: optional(testCard), cancel: optional(text(255)), renew: optional(text(255)) }).refine(
  (given) => Object.values(given).filter(Boolean).length === 1,
  { error: 'must have one of card, cancel and renew' },
);
type Action = z.output<typeof action>;

/** Stripe's customer portal. */
@Controller('sandbox/portal')
export class PortalPageController {
  constructor(private readonly store: SandboxStore) {}

  @Get(':id')
  @Route({ access: 'public', summary: "The sandbox's portal", rawInput: true, hidden: true })
  show(@Param('id') id: string, @Res() reply: FastifyReply): Promise<void> {
    return this.sendPortal(reply, id, 200);
  }

  @Post(':id')
  @Route({ access: 'public', summary: 'Change the card, cancel or renew', rawInput: true, hidden: true })
  submit(@Param('id') id: string, @Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const act = (body: unknown): Promise<PortalSession> => this.act(id, validate(action, body));
    return submit(request, reply, {
      json: async (body) => ({ returnUrl: (await act(body)).return_url }),
      form: async (form) => void (await reply.redirect((await act(form)).id, 303)),
      refused: ({ status, message }) => this.sendPortal(reply, id, status, message),
    });
  }

  private async act(id: string, { card, cancel, renew }: Action): Promise<PortalSession> {
    const work = async (books: Books): Promise<PortalSession> => {
      const view = await viewOf(books, id);
      if (!view) throw notFound('portal session');
      const feature: Feature = card ? 'payment_method_update' : 'subscription_cancel';
      if (!view.features[feature].enabled) throw new Refusal('conflict', 'This portal does not offer that.');
      const chosen = view.subscriptions.find((subscription) => subscription.id === (cancel ?? renew));
      if (card) await replaceCard(books, view.session.customer, card);
      else if (chosen) await setEnding(books, await currentSubscription(books, chosen.id), cancel !== undefined);
      else throw notFound('subscription');
      return view.session;
    };
    return this.store.open(work).catch((error: unknown) => {
      throw error instanceof StripeError ? new Refusal('conflict', error.message) : error;
    });
  }

  private async sendPortal(reply: FastifyReply, id: string, status: number, problem?: string): Promise<void> {
    const view = await this.store.open((books) => viewOf(books, id));
    if (view) await sendPage(reply, status, portalPage(view, problem));
    else await sendPage(reply, 404, problemPage('This link to the portal is wrong or has expired.'));
  }
}

/** As in Stripe's portal, a cancellation sets `cancel_at` and leaves `cancel_at_period_end` false. */
async function setEnding(books: Books, subscription: Subscription, ends: boolean): Promise<void> {
  if (ends === (subscription.cancel_at !== null)) return;
  const change = subscription.cancel_at_period_end
    ? { cancel_at_period_end: false }
    : { cancel_at: ends ? periodOf(subscription).end : null };
  await changeSubscription(books, await closeSchedule(books, subscription, 'released'), {
    ...change,
    proration_behavior: 'none',
  });
}

async function viewOf(books: Books, id: string): Promise<PortalView | undefined> {
  const session = (await books.find(id)) as PortalSession | undefined;
  if (session?.object !== 'billing_portal.session' || books.now >= session.created + SESSION_LIFE_SECONDS)
    return undefined;
  const { customer, configuration } = session;
  if ((await books.find(customer))?.deleted) return undefined;
  return {
    session,
    features: (await books.get<PortalConfiguration>('billing_portal.configuration', configuration)).features,
    subscriptions: (await books.all<Subscription>('subscription', { customer })).filter((one) => !hasEnded(one)),
    invoices: (await books.all<Invoice>('invoice', { customer })).filter(({ status }) => status !== 'draft').reverse(),
    method: (await books.all<PaymentMethod>('payment_method', { customer })).at(-1),
  };
}
