import { randomUUID } from 'node:crypto';
import { Controller, Get, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import type { Mail } from '../../generated/prisma/client.js';
import { isoTime } from '../../platform/clock.js';
import { Database } from '../../platform/database/database.js';
import { Call, type RouteCall } from '../../platform/http/call.js';
import { email, fields, optional } from '../../platform/http/fields.js';
import { pageFields, pageOf, readPage, type Page } from '../../platform/http/paging.js';
import { Route } from '../../platform/http/route.js';
import { sendPage } from '../pages/layout.js';
import { mailboxPage } from './mailbox-page.js';

const mailQuery = fields({ to: optional(email).describe('Only the mail to this address.'), ...pageFields });

const mailAnswer = z
  .object({
    id: z.uuid(),
    kind: z.string().describe('Its name under `mail` in the catalog.'),
    to: z.string(),
    subject: z.string(),
    text: z.string(),
    html: z.string(),
    status: z.string().describe('`kept` without SMTP_URL. With it, `pending`, `sent` or `failed`.'),
    error: z.string().nullable().describe('Why the last attempt to send it failed.'),
    createdAt: z.iso.datetime(),
  })
  .meta({
    id: 'SandboxMail',
    examples: [
      {
        id: '5c1d7a90-3e2b-4f68-8a14-9b6e0d2c7f35',
        kind: 'creditsLow',
        to: 'pat@example.com',
        subject: 'Your credits are running low',
        text: 'You have $0.98 of credits left.…',
        html: '<!doctype html>…',
        status: 'kept',
        error: null,
        createdAt: '2031-01-12T09:30:00Z',
      },
    ],
  });
type MailAnswer = z.output<typeof mailAnswer>;

@Controller('sandbox')
export class MailboxController {
  constructor(private readonly database: Database) {}

  @Get('mail')
  @Route({
    access: 'admin',
    summary: 'List the mail to customers, newest first',
    description: 'Sandbox only.',
    query: mailQuery,
    answer: pageOf(mailAnswer),
  })
  list(@Call() { input }: RouteCall<z.output<typeof mailQuery>>): Promise<Page<MailAnswer>> {
    const { mail } = this.database.prisma;
    return readPage(
      input,
      (position, take) => mail.findMany({ where: { to: input.to, position }, orderBy: { position: 'desc' }, take }),
      (row) => row.position,
      present,
    );
  }

  /** It holds no mail. Its script asks for the admin key, and reads the list with it. */
  @Get('mailbox')
  @Route({ access: 'public', summary: "The sandbox's mailbox page", rawInput: true, hidden: true })
  show(@Res() reply: FastifyReply): Promise<void> {
    const nonce = randomUUID();
    return sendPage(reply, 200, mailboxPage(nonce), [`script-src 'nonce-${nonce}'`, "connect-src 'self'"]);
  }
}

function present({ id, kind, to, subject, text, html, status, lastError, createdAt }: Mail): MailAnswer {
  return { id, kind, to, subject, text, html, status, error: lastError, createdAt: isoTime(createdAt) };
}
