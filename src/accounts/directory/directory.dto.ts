import { z } from 'zod';
import type { Account, Membership, Organisation, User } from '../../generated/prisma/client.js';
import { isoTime } from '../../platform/clock.js';
import { email, fields, flag, optional, queryFlag, text } from '../../platform/http/fields.js';
import { pageFields } from '../../platform/http/paging.js';
import { fromMicros } from '../../platform/money/micros.js';

export const userQuery = fields({
  search: optional(z.preprocess((given) => given || null, text(255).nullable())).describe(
    "A part of an email, or a whole id: the hub's, the sign-in provider's or Stripe's.",
  ),
  admin: optional(queryFlag),
  clashing: optional(queryFlag).describe("Only those who arrived with another user's email."),
  ...pageFields,
});
export type UserQuery = z.output<typeof userQuery>;

export const userChange = fields({
  admin: optional(flag),
  email: optional(email).describe('The next request with this `userId` and another email replaces it again.'),
}).meta({ examples: [{ admin: true }] });
export type UserChangeRequest = z.output<typeof userChange>;

export const userAnswer = z
  .object({
    id: z.uuid().describe("The hub's id of the user, and of their personal account."),
    userId: z.string().nullable().describe("The sign-in provider's `sub`."),
    email: z.string().nullable(),
    clashingEmail: z.string().nullable().describe('An address that they arrived with, but that another user has.'),
    admin: z.boolean(),
    balance: z.number(),
    defaultOrgId: z.uuid().nullable(),
    orgs: z.array(z.object({ id: z.uuid(), name: z.string(), role: z.string() })),
    createdAt: z.iso.datetime(),
  })
  .meta({
    id: 'Customer',
    examples: [
      {
        id: '9a1d4c7e-3b62-4f08-a5d9-6e2c8b0f1a37',
        userId: 'user_01H8',
        email: 'pat@example.com',
        clashingEmail: null,
        admin: false,
        balance: 24.98,
        defaultOrgId: null,
        orgs: [],
        createdAt: '2031-01-01T09:30:00Z',
      },
    ],
  });
export type UserAnswer = z.output<typeof userAnswer>;

export const WITH_ACCOUNTS = { account: true, memberships: { include: { org: true } } } as const;

export function presentUser(
  user: User & { account: Account; memberships: (Membership & { org: Organisation })[] },
): UserAnswer {
  const { id, externalId: userId, email, clashingEmail, isAdmin: admin, defaultOrgId } = user;
  return {
    id,
    userId,
    email,
    clashingEmail,
    admin,
    defaultOrgId,
    balance: fromMicros(user.account.balanceMicros),
    orgs: user.memberships.map(({ org, roleKey }) => ({ id: org.id, name: org.name, role: roleKey })),
    createdAt: isoTime(user.createdAt),
  };
}
