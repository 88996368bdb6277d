import { Injectable } from '@nestjs/common';
import { InvitationNotices, type InvitationNotice } from '../orgs/invitations/invitation-notices.js';
import { DATE } from './letter-writer.js';
import { Mailer, type NewMail } from './mailer.js';

/** Sends each invitation to its address. */
@Injectable()
export class InvitationMail {
  constructor(mailer: Mailer, notices: InvitationNotices) {
    notices.register((tx, notice) => mailer.queue(tx, [mailFor(notice)]));
  }
}

function mailFor({ email, orgName, roleName, inviterEmail, url, expiresAt }: InvitationNotice): NewMail {
  return {
    kind: 'invitation',
    to: email,
    subject: `You are invited to join ${orgName}`,
    paragraphs: [
      `${inviterEmail ?? 'A member'} has invited you to join ${orgName}, with the role ${roleName}.`,
      `Sign in as ${email} to accept. The link works once, until ${DATE.format(expiresAt)} UTC.`,
      'If you did not expect this, you can ignore it.',
    ],
    action: { label: 'Accept the invitation', url },
  };
}
