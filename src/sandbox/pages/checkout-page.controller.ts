import { Controller, Get, Param, Post, Req, Res } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { z } from 'zod';
import { invalid, notFound, Refusal } from '../../platform/errors.js';
import { fields, optional, text } from '../../platform/http/fields.js';
import { Route } from '../../platform/http/route.js';
import { validate } from '../../platform/http/validate.js';
import type { Books } from '../books.js';
import { needsCard, paySession, withDiscounts, type CheckoutSession } from '../resources/checkout-payment.js';
import { customerEvenIfDeleted } from '../resources/customers.js';
import { activeCodes } from '../resources/promotion-codes.js';
import { SandboxStore } from '../sandbox-store.js';
import { StripeError } from '../stripe-error.js';
import { authentication, paymentFailed, submit, testCard } from './card-form.js';
import { authenticationPage, checkoutPage, problemPage, successUrlOf, type CheckoutView } from './checkout-page.js';
import { sendPage } from './layout.js';

const payment = fields({ card: optional(testCard), authentication, promotionCode: optional(text(500)) });
type Payment = z.output<typeof payment>;

/** Stripe's hosted Checkout page. */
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
  submit(@Param('id') id: string, @Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    return submit(request, reply, {
      json: async (body) => ({ redirectUrl: await this.pay(id, validate(payment, body)) }),
      form: ({ card, authentication, promotionCode, apply }) =>
        this.submitForm(reply, id, validate(payment, { card, authentication, promotionCode }), apply !== undefined),
      refused: ({ status, message }) => this.sendCheckout(reply, id, status, message),
    });
  }

  private async submitForm(reply: FastifyReply, id: string, form: Payment, isOnlyCode: boolean): Promise<void> {
    if (isOnlyCode) {
      await this.withSession(id, form.promotionCode, () => Promise.resolve());
      return this.sendCheckout(reply, id, 200);
    }
    if (form.card?.needsAuthentication && !form.authentication) {
      const view = await this.store.open((books) => viewOf(books, id));
      if (view?.session.status === 'open') return sendPage(reply, 200, authenticationPage(view, form.card));
    }
    await reply.redirect(await this.pay(id, form), 303);
  }

  /** Gives the address at which the customer goes on. Paying a complete session again charges nothing. */
  private async pay(id: string, { card, authentication, promotionCode }: Payment): Promise<string> {
    const { session, decline } = await this.withSession(id, promotionCode, async (books, session) => {
      if (session.status !== 'open') return { session, decline: null };
      if (!card && needsCard(session)) throw invalid('card', 'is required');
      return { session, decline: await paySession(books, session, card, authentication !== 'fail') };
    });
    // Thrown after the commit, because a failed attempt leaves its charge and its events.
    if (decline) throw paymentFailed(decline);
    return new URL(successUrlOf(session)).href;
  }

  private async withSession<Result>(
    id: string,
    promotionCode: string | undefined,
    act: (books: Books, session: CheckoutSession) => Promise<Result>,
  ): Promise<Result> {
    try {
      return await this.store.open(async (books) => {
        const session = (await viewOf(books, id))?.session;
        if (!session) throw notFound('checkout');
        if (session.status === 'expired') throw new Refusal('conflict', 'This checkout has expired.');
        return act(
          books,
          promotionCode && session.status === 'open' ? await enterCode(books, session, promotionCode) : session,
        );
      });
    } catch (error) {
      // Such as a promotion code that was used up while the page was open.
      throw error instanceof StripeError ? new Refusal('conflict', error.message) : error;
    }
  }

  private async sendCheckout(reply: FastifyReply, id: string, status: number, problem?: string): Promise<void> {
    const view = await this.store.open((books) => viewOf(books, id));
    if (view) await sendPage(reply, status, checkoutPage(view, problem));
    else await sendPage(reply, 404, problemPage('There is no such checkout.'));
  }
}

async function enterCode(books: Books, session: CheckoutSession, entered: string): Promise<CheckoutSession> {
  if (!session.allow_promotion_codes) throw invalid('promotionCode', 'cannot be entered in this checkout');
  const [code] = await activeCodes(books, entered.trim(), session.customer);
  if (!code) throw invalid('promotionCode', 'is not an active code');
  return books.save(await withDiscounts(books, session, [{ promotion_code: code.id }]));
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
