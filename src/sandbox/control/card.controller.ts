import { Controller, Post } from '@nestjs/common';
import { z } from 'zod';
import { subjectFields } from '../../accounts/subject-name.js';
import { Refusal } from '../../platform/errors.js';
import { Call, type RouteCall } from '../../platform/http/call.js';
import { fields } from '../../platform/http/fields.js';
import { Route } from '../../platform/http/route.js';
import { testCard } from '../pages/card-form.js';
import { replaceCard } from '../resources/payment-methods.js';
import { SandboxStore } from '../sandbox-store.js';

const cardRequest = fields({ ...subjectFields, card: testCard }).meta({
  examples: [{ userEmail: 'pat@example.com', card: '4000000000000341' }],
});

const cardAnswer = z
  .object({ card: z.string(), paymentMethodId: z.string() })
  .meta({ id: 'SandboxCard', examples: [{ card: '4000000000000341', paymentMethodId: 'pm_5f0c1b7e' }] });

@Controller('sandbox')
export class CardController {
  constructor(private readonly store: SandboxStore) {}

  @Post('card')
  @Route({
    access: 'admin',
    subject: {},
    summary: 'Replace the card on file with a test card',
    description: "Sandbox only. It becomes the customer's default, and the card of each live subscription.",
    body: cardRequest,
    answer: cardAnswer,
    errors: ['conflict'],
  })
  replace(@Call() { subject, input }: RouteCall<z.output<typeof cardRequest>>): Promise<z.output<typeof cardAnswer>> {
    return this.store.open(async (books) => {
      const known = await books.tx.stripeCustomer.findUnique({ where: { accountId: subject.accountId } });
      const customer = await books.find(known?.customerId ?? '');
      if (!customer || customer.deleted)
        throw new Refusal('conflict', 'This account has no customer at Stripe. Start a checkout first.');
      return { card: input.card.number, paymentMethodId: (await replaceCard(books, customer.id, input.card)).id };
    });
  }
}
