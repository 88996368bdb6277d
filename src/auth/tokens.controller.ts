import { Controller, Post } from '@nestjs/common';
import { z } from 'zod';
import { subjectFields } from '../accounts/subject-name.js';
import { isoTime } from '../platform/clock.js';
import { Addresses } from '../platform/http/addresses.js';
import { Call, type RouteCall } from '../platform/http/call.js';
import { fields, optional, webUrl } from '../platform/http/fields.js';
import { Route } from '../platform/http/route.js';
import { BrowserTokens } from './browser-tokens.js';

const tokenRequest = fields({
  ...subjectFields,
  returnUrl: optional(webUrl).describe("The billing page's way back to the product. Its origin must be allowed."),
}).meta({ examples: [{ userEmail: 'pat@example.com' }] });

const tokenAnswer = z
  .object({
    token: z.string().describe('For `Authorization: Bearer`.'),
    expiresAt: z.iso.datetime(),
    url: z.url().describe('The billing page, opened with the token.'),
  })
  .meta({
    id: 'BrowserToken',
    examples: [
      { token: 'bht_…', expiresAt: '2031-01-12T09:45:00Z', url: 'https://billing.example.com/billing#token=bht_…' },
    ],
  });

@Controller('api/billing/tokens')
export class TokensController {
  constructor(
    private readonly tokens: BrowserTokens,
    private readonly addresses: Addresses,
  ) {}

  @Post()
  @Route({
    access: 'backend',
    subject: {},
    summary: 'Mint a 15-minute token for a browser',
    description: "It acts as the subject, in this key's products, and never as an operator.",
    body: tokenRequest,
    answer: tokenAnswer,
  })
  async mint(@Call() call: RouteCall<z.output<typeof tokenRequest>>): Promise<z.output<typeof tokenAnswer>> {
    const { returnUrl } = call.input;
    this.addresses.requireAllowed('returnUrl', returnUrl);
    const grant = { keyId: call.caller.id, userId: call.subject.userId, orgId: call.subjectName.orgId, returnUrl };
    const { token, expiresAtMs } = await this.tokens.mint(grant);
    // A fragment reaches no server, and so no log.
    return { token, expiresAt: isoTime(expiresAtMs), url: `${this.addresses.publicUrl}/billing#token=${token}` };
  }
}
