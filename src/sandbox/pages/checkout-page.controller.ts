import { Controller, Get, Param, Post, Req, Res } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { notFound, Refusal } from '../../platform/errors.js';
import { parseJson } from '../../platform/http/body-parsers.js';
import { fields, mustBe, optional } from '../../platform/http/fields.js';
import { Route } from '../../platform/http/route.js';
import { validate } from '../../platform/http/validate.js';
import type { Books } from '../books.js';
import { paySession, type CheckoutSession } from '../resources/checkout-payment.js';
import { customerEvenIfDeleted } from '../resources/customers.js';
import { SandboxStore } from '../sandbox-store.js';
import { findTestCard, TEST_CARDS } from '../test-cards.js';
import { authenticationPage, checkoutPage, problemPage, successUrlOf, type CheckoutView } from './checkout-page.js';
import { sendPage } from './layout.js';

const payment = fields({
  card: z.union([z.string(), z.number()], mustBe('a test card')).transform((number, context) => {
    const card = findTestCard(String(number));
    if (!card) context.addIssue(`must be one of: ${TEST_CARDS.map((known) => known.number).join(', ')}`);
    return card ?? z.NEVER;
  }),
  authentication: optional(z.enum(['pass', 'fail'], 'must be pass or fail')),
});
type Payment = z.output<typeof payment>;

/** Stripe's hosted Checkout page. A browser gets pages and redirects, and a program that posts JSON gets JSON. */
@Controller('sandbox/checkout')
export class CheckoutPageController {
  constructor(private readonly store: SandboxStore) {}

  @Get(':id')
  @Route({ access: 'public', summary: "The sandbox's payment page", rawInput: true, hidden: true })
  show(@Param('id') id: string, @Res() reply: FastifyReply): Promise<void> {
    return this.sendCheckout(reply, id, 200);
  }

  @Post(':id')
  @Route({ access: 'public', summary: 'Pay with a test card', rawInput: true, hidden: true })
  async submit(@Param('id') id: string, @Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const body = request.rawBody ?? Buffer.from('{}');
    // `curl -d` calls any body a form, so the body itself decides.
    if (request.headers['content-type']?.includes('json') || body.toString().trimStart().startsWith('{')) {
      await reply.send({ redirectUrl: await this.pay(id, validate(payment, parseJson(body))) });
      return;
    }
    try {
      await this.submitForm(reply, id, validate(payment, Object.fromEntries(new URLSearchParams(body.toString()))));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      await this.sendCheckout(reply, id, error.status, error.message);
    }
  }

  private async submitForm(reply: FastifyReply, id: string, form: Payment): Promise<void> {
    if (form.card.needsAuthentication && !form.authentication) {
      const view = await this.store.open((books) => viewOf(books, id));
      if (view?.session.status === 'open') return sendPage(reply, 200, authenticationPage(view, form.card));
    }
    await reply.redirect(await this.pay(id, form), 303);
  }

  /** Gives the address at which the customer goes on. Paying a complete session again charges nothing. */
  private async pay(id: string, { card, authentication }: Payment): Promise<string> {
    const { session, decline } = await this.store.open(async (books) => {
      const session = (await viewOf(books, id))?.session;
      if (!session) throw notFound('checkout');
      if (session.status === 'expired') throw new Refusal('conflict', 'This checkout has expired.');
      const isOpen = session.status === 'open';
      return { session, decline: isOpen ? await paySession(books, session, card, authentication !== 'fail') : null };
    });
    // Thrown after the commit, because a failed attempt leaves its charge and its events.
    if (decline) throw new Refusal('payment_failed', decline.message, { reason: decline.decline_code ?? decline.code });
    return new URL(successUrlOf(session)).href;
  }

  private async sendCheckout(reply: FastifyReply, id: string, status: number, problem?: string): Promise<void> {
    const view = await this.store.open((books) => viewOf(books, id));
    if (view) await sendPage(reply, status, checkoutPage(view, problem));
    else await sendPage(reply, 404, problemPage('There is no such checkout.'));
  }
}

async function viewOf(books: Books, id: string): Promise<CheckoutView | undefined> {
  const found = await books.find(id);
  if (found?.object !== 'checkout.session') return undefined;
  const session = found as CheckoutSession;
  const customer = await customerEvenIfDeleted(books, session.customer);
  // The page does not wait for the worker to notice that the session's time is up.
  const isOver = session.status === 'open' && (session.expires_at <= books.now || customer.deleted === true);
  return { session: isOver ? { ...session, status: 'expired' } : session, payer: customer.name ?? customer.email };
}
