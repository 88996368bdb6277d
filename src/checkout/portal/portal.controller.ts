import { Controller, Post } from '@nestjs/common';
import { z } from 'zod';
import { subjectFields } from '../../accounts/subject-name.js';
import { Call, type RouteCall } from '../../platform/http/call.js';
import { fields, webUrl } from '../../platform/http/fields.js';
import { Route } from '../../platform/http/route.js';
import { Portal } from './portal.js';

const request = fields({
  ...subjectFields,
  returnUrl: webUrl.describe("Where the portal's link back leads. Its origin must be in `ALLOWED_ORIGINS`."),
}).meta({ examples: [{ userEmail: 'pat@example.com', returnUrl: 'http://localhost:3000/billing' }] });

const answer = z
  .object({ portalUrl: z.url().describe('Send the customer there at once: the address soon expires.') })
  .meta({ id: 'OpenedPortal', examples: [{ portalUrl: 'https://billing.stripe.com/p/session/test_a1b2c3' }] });

@Controller('api/billing')
export class PortalController {
  constructor(private readonly portal: Portal) {}

  @Post('portal')
  @Route({
    access: 'customer',
    subject: { permission: 'billing:manage', rateLimit: 'credits' },
    summary: "Open Stripe's portal",
    description: 'There the customer changes cards and billing details, reads invoices, and cancels.',
    body: request,
    answer,
  })
  async open(@Call() { subject, input }: RouteCall<z.output<typeof request>>): Promise<z.output<typeof answer>> {
    return { portalUrl: await this.portal.open(subject.accountId, input.returnUrl) };
  }
}
