import { z } from 'zod';
import { subjectFields } from '../../accounts/subject-name.js';
import type { Invitation } from '../../generated/prisma/client.js';
import { isoTime } from '../../platform/clock.js';
import { fields, text } from '../../platform/http/fields.js';

const A_TOKEN = 'inv_3f9a1c7e5b2d8046a9c1e7f3b5d20864c7a1e9f35b2d8046';

export const acceptRequest = fields({ ...subjectFields, token: text(255) }).meta({
  examples: [{ userEmail: 'sam@example.com', token: A_TOKEN }],
});
export type AcceptRequest = z.output<typeof acceptRequest>;

export const previewRequest = fields({ token: text(255) }).meta({ examples: [{ token: A_TOKEN }] });

const anInvitation = {
  id: '92b6f0d4-7a35-4c18-be49-05c3d1a8e762',
  email: 'sam@example.com',
  role: 'member',
  createdAt: '2031-01-10T12:00:00Z',
  expiresAt: '2031-01-17T12:00:00Z',
};

export const invitationAnswer = z
  .object({
    id: z.uuid(),
    email: z.string(),
    role: z.string(),
    createdAt: z.iso.datetime(),
    expiresAt: z.iso.datetime(),
  })
  .meta({ id: 'Invitation', examples: [anInvitation] });
export type InvitationAnswer = z.output<typeof invitationAnswer>;

export const invitationWithToken = invitationAnswer
  .extend({ token: z.string().describe('Shown only here.'), url: z.url().describe('The link in the mail.') })
  .meta({
    id: 'InvitationWithToken',
    examples: [{ ...anInvitation, token: A_TOKEN, url: `https://billing.example.com/billing#invitation=${A_TOKEN}` }],
  });
export type InvitationWithToken = z.output<typeof invitationWithToken>;

export const invitationPreview = invitationAnswer
  .extend({ orgName: z.string(), roleName: z.string(), inviterEmail: z.string().nullable() })
  .meta({
    id: 'InvitationPreview',
    examples: [{ ...anInvitation, orgName: 'Acme', roleName: 'Member', inviterEmail: 'pat@example.com' }],
  });
export type InvitationPreview = z.output<typeof invitationPreview>;

export function presentInvitation({ id, email, roleKey, createdAt, expiresAt }: Invitation): InvitationAnswer {
  return { id, email, role: roleKey, createdAt: isoTime(createdAt), expiresAt: isoTime(expiresAt) };
}
