import { Controller, Post, Req } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { Route } from '../../platform/http/route.js';
import { StripeInbox } from './stripe-inbox.js';

const receipt = z.object({ received: z.literal(true) }).meta({ id: 'WebhookReceipt', examples: [{ received: true }] });

@Controller('webhooks')
export class StripeWebhookController {
  constructor(private readonly inbox: StripeInbox) {}

  @Post('stripe')
  @Route({
    access: 'public',
    summary: 'Receive an event from Stripe',
    description: 'The `Stripe-Signature` header must match the body. A type that the hub does not use also gets 200.',
    rawInput: true,
    answer: receipt,
    errors: ['invalid_request', 'service_unavailable'],
  })
  async receive(@Req() { rawBody, headers }: FastifyRequest): Promise<z.output<typeof receipt>> {
    await this.inbox.receive(rawBody ?? Buffer.alloc(0), headers['stripe-signature']?.toString());
    return { received: true };
  }
}
