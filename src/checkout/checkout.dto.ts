import { z } from 'zod';
import { optional, webUrl } from '../platform/http/fields.js';

/** For the body of any route that opens a checkout. */
export const returnFields = {
  returnUrl: webUrl.describe(
    'Where the customer goes afterwards, with `checkout=success`, `pending` or `canceled` added. ' +
      'Its origin must be in `ALLOWED_ORIGINS`.',
  ),
  cancelUrl: optional(webUrl).describe('Takes the place of `returnUrl` when the customer leaves without paying.'),
};

export const checkoutAnswer = z
  .object({ checkoutUrl: z.url().describe('The payment page to send the customer to. It is open for 24 hours.') })
  .meta({ id: 'OpenedCheckout', examples: [{ checkoutUrl: 'https://checkout.stripe.com/c/pay/cs_test_a1b2c3' }] });
export type CheckoutAnswer = z.output<typeof checkoutAnswer>;
