import { Controller, Get, Header, Param, Redirect } from '@nestjs/common';
import { idOf } from '../platform/http/call.js';
import { Route } from '../platform/http/route.js';
import { CheckoutReturn } from './checkout-return.js';

/** Where Stripe sends the customer's browser. The checkout's random id is the only credential. */
@Controller('checkout/:id')
export class CheckoutReturnController {
  constructor(private readonly returns: CheckoutReturn) {}

  @Get('return')
  @Route({ access: 'public', summary: 'Come back from paying', status: 303, rawInput: true, hidden: true })
  @Redirect(undefined, 303)
  @Header('cache-control', 'no-store')
  async afterPaying(@Param('id', idOf('checkout')) id: string): Promise<{ url: string }> {
    return { url: await this.returns.destinationOf(id, 'return') };
  }

  @Get('cancel')
  @Route({ access: 'public', summary: 'Come back without paying', status: 303, rawInput: true, hidden: true })
  @Redirect(undefined, 303)
  @Header('cache-control', 'no-store')
  async afterLeaving(@Param('id', idOf('checkout')) id: string): Promise<{ url: string }> {
    return { url: await this.returns.destinationOf(id, 'cancel') };
  }
}
