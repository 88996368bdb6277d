import { Controller, Get, Param, Post, Req, Res } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { z } from 'zod';
import { notFound, Refusal } from '../../platform/errors.js';
import { fields } from '../../platform/http/fields.js';
import { Route } from '../../platform/http/route.js';
import { validate } from '../../platform/http/validate.js';
import type { Books } from '../books.js';
import { attemptPayment, isCovered } from '../invoicing/collection.js';
import type { Invoice } from '../invoicing/invoice.js';
import { createPaymentMethod } from '../resources/payment-methods.js';
import { SandboxStore } from '../sandbox-store.js';
import { followInvoice } from '../subscribing/standing.js';
import { AUTHENTICATION_FAILED } from '../test-cards.js';
import { authentication, authenticationForm, paymentFailed, submit, testCard } from './card-form.js';
import { problemPage } from './checkout-page.js';
import { invoicePage, invoiceSheet, isPayable } from './invoice-page.js';
import { sendPage } from './layout.js';

const payment = fields({ card: testCard, authentication });
type Payment = z.output<typeof payment>;

/** Stripe's hosted invoice page. */
@Controller('sandbox/invoices')
export class InvoicePageController {
  constructor(private readonly store: SandboxStore) {}

  @Get(':id')
  @Route({ access: 'public', summary: "The sandbox's invoice page", rawInput: true, hidden: true })
  show(@Param('id') id: string, @Res() reply: FastifyReply): Promise<void> {
    return this.sendInvoice(reply, id, 200);
  }

  @Post(':id')
  @Route({ access: 'public', summary: 'Pay an invoice with a test card', rawInput: true, hidden: true })
  submit(@Param('id') id: string, @Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    return submit(request, reply, {
      json: async (body) => ({ status: (await this.pay(id, validate(payment, body))).status }),
      form: (form) => this.submitForm(reply, id, validate(payment, form)),
      refused: ({ status, message }) => this.sendInvoice(reply, id, status, message),
    });
  }

  private async submitForm(reply: FastifyReply, id: string, form: Payment): Promise<void> {
    if (form.card.needsAuthentication && !form.authentication) {
      const invoice = await this.store.open((books) => issuedInvoice(books, id));
      if (invoice && isPayable(invoice))
        return sendPage(reply, 200, invoicePage(invoice, authenticationForm(form.card)));
    }
    // Relative, so that it leads back to this page.
    await reply.redirect((await this.pay(id, form)).id, 303);
  }

  /** Paying a paid invoice again charges nothing. The card is not saved. */
  private async pay(id: string, { card, authentication }: Payment): Promise<Invoice> {
    const invoice = await this.store.open(async (books) => {
      const found = await issuedInvoice(books, id);
      if (!found) throw notFound('invoice');
      if (found.status === 'void') throw new Refusal('conflict', 'This invoice is void.');
      if (!isPayable(found)) return found;
      const attempt = { method: await createPaymentMethod(books, card), isAuthenticated: authentication !== 'fail' };
      return followInvoice(books, await attemptPayment(books, found, attempt));
    });
    // Thrown after the commit, because a failed attempt leaves its charge and its events.
    if (!isCovered(invoice)) throw paymentFailed(card.decline ?? AUTHENTICATION_FAILED);
    return invoice;
  }

  private async sendInvoice(reply: FastifyReply, id: string, status: number, problem?: string): Promise<void> {
    const invoice = await this.store.open((books) => issuedInvoice(books, id));
    if (invoice) await sendPage(reply, status, invoicePage(invoice, invoiceSheet(invoice, problem)));
    else await sendPage(reply, 404, problemPage('There is no such invoice.'));
  }
}

async function issuedInvoice(books: Books, id: string): Promise<Invoice | undefined> {
  const found = await books.find(id);
  return found?.object === 'invoice' && found.status !== 'draft' ? (found as Invoice) : undefined;
}
