import { z } from 'zod';
import { subjectFields } from '../../accounts/subject-name.js';
import type { Membership, User } from '../../generated/prisma/client.js';
import { isoTime } from '../../platform/clock.js';
import { email, fields, optional } from '../../platform/http/fields.js';
import { roleKey } from '../roles/roles.dto.js';

const newcomer = { email, role: optional(roleKey).describe('The default role if left out.') };
const aNewcomer = { email: 'sam@example.com', role: 'member' };

/** Adding and inviting take the same. */
export const newcomerRequest = fields({ ...subjectFields, ...newcomer }).meta({
  examples: [{ userEmail: 'pat@example.com', ...aNewcomer }],
});
export const operatorNewcomerRequest = fields(newcomer).meta({ examples: [aNewcomer] });
export type Newcomer = z.output<typeof operatorNewcomerRequest>;

export const memberChange = fields({ ...subjectFields, role: roleKey }).meta({
  examples: [{ userEmail: 'pat@example.com', role: 'billing' }],
});
export const operatorMemberChange = fields({ role: roleKey }).meta({ examples: [{ role: 'billing' }] });
export type MemberChange = z.output<typeof operatorMemberChange>;

export const memberAnswer = z
  .object({
    id: z.uuid().describe("The hub's id of the user."),
    userId: z.string().nullable().describe("The sign-in provider's `sub`."),
    email: z.string().nullable(),
    role: z.string(),
    joinedAt: z.iso.datetime(),
  })
  .meta({
    id: 'Member',
    examples: [
      {
        id: 'e83a05c7-41b9-4d62-8f1e-6a7c2b9d3054',
        userId: 'user_01H8',
        ...aNewcomer,
        joinedAt: '2031-01-10T12:00:00Z',
      },
    ],
  });
export type MemberAnswer = z.output<typeof memberAnswer>;

export type Member = Membership & { user: User };

export function presentMember({ user, roleKey: role, createdAt }: Member): MemberAnswer {
  return { id: user.id, userId: user.externalId, email: user.email, role, joinedAt: isoTime(createdAt) };
}
