import { Controller, Delete, Get, Post, Req, Res } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Route, type RouteSpec } from '../../platform/http/route.js';
import { newId } from '../stripe-object.js';
import { StripeApi } from './stripe-api.js';

// `StripeApi` checks the key itself, so that a refusal has Stripe's form.
const STRIPE_ROUTE: RouteSpec = { access: 'public', summary: "Stripe's API", rawInput: true, hidden: true };

@Controller('v1')
export class StripeApiController {
  constructor(private readonly api: StripeApi) {}

  @Get('*')
  @Route(STRIPE_ROUTE)
  read(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.serve(request, reply);
  }

  @Post('*')
  @Route(STRIPE_ROUTE)
  write(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.serve(request, reply);
  }

  @Delete('*')
  @Route(STRIPE_ROUTE)
  remove(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.serve(request, reply);
  }

  private async serve(request: FastifyRequest, reply: FastifyReply): Promise<void> {
    const [path = '', ...query] = request.url.split('?');
    const answer = await this.api.answer({
      method: request.method,
      path,
      form: [query.join('?'), request.rawBody?.toString()].filter(Boolean).join('&'),
      secretKey: secretKeyOf(request),
      idempotencyKey: request.headers['idempotency-key']?.toString(),
    });
    if (answer === 'dropped') {
      reply.hijack();
      request.raw.socket.destroy();
      return;
    }
    if (answer.isReplayed) reply.header('idempotent-replayed', 'true').header('stripe-should-retry', 'false');
    await reply.status(answer.status).header('request-id', newId('req')).type('application/json').send(answer.body);
  }
}

/** Stripe takes a bearer token, or the key as the user's name in `curl -u key:`. The hub's own header works too. */
function secretKeyOf({ headers }: FastifyRequest): string | undefined {
  const [, scheme, credentials = ''] = /^(bearer|basic) +(\S+)$/i.exec(headers.authorization ?? '') ?? [];
  if (!scheme) return headers['x-api-key']?.toString();
  if (scheme.toLowerCase() === 'bearer') return credentials;
  return Buffer.from(credentials, 'base64').toString().replace(/:$/, '');
}
