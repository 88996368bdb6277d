import { z } from 'zod';
import type { Role } from '../../generated/prisma/client.js';
import { catalogKey, fields, flag, mustBe, optional, text } from '../../platform/http/fields.js';

export const ROLE_KEY = /^[a-z][a-z0-9_-]{0,39}$/;
const MOST_PERMISSIONS = 200;

export const roleKey = catalogKey.regex(
  ROLE_KEY,
  'must be up to 40 letters, digits, "_" and "-", starting with a letter',
);

const permission = catalogKey
  .max(100, 'must have at most 100 characters')
  .regex(/^([\w.-]+:)*([\w.-]+|\*)$/, 'must be words joined by ":", of which the last may be "*"');

const permissions = z
  .array(permission, mustBe('a list of permissions'))
  .max(MOST_PERMISSIONS, `must have at most ${MOST_PERMISSIONS} entries`)
  .transform((list) => [...new Set(list)])
  .describe("The hub's permissions, or your products' own. `members:*` stands for all that start with `members:`.");

const details = {
  name: optional(text(100)),
  description: optional(text(500)),
  isDefault: optional(flag).describe('Whether a new member gets it when no role is named. One role has this.'),
};

const support = { key: 'support', name: 'Support', permissions: ['billing:read', 'members:*'] };

export const roleRequest = fields({ key: roleKey, permissions, ...details }).meta({ examples: [support] });
export type RoleRequest = z.output<typeof roleRequest>;

export const roleChange = fields({ permissions: optional(permissions), ...details }).meta({
  examples: [{ isDefault: true }],
});
export type RoleChange = z.output<typeof roleChange>;

export const roleAnswer = z
  .object({
    key: z.string(),
    name: z.string(),
    description: z.string().nullable(),
    permissions: z.array(z.string()),
    isBuiltIn: z.boolean(),
    isDefault: z.boolean(),
  })
  .meta({ id: 'Role', examples: [{ ...support, description: null, isBuiltIn: false, isDefault: false }] });
export type RoleAnswer = z.output<typeof roleAnswer>;

export const orgRoleAnswer = roleAnswer
  .pick({ key: true, name: true, description: true, isDefault: true })
  .extend({
    isGrantable: z.boolean().describe('The user has all of its permissions, as granting or removing it needs.'),
  })
  .meta({
    id: 'OrganisationRole',
    examples: [{ key: 'support', name: 'Support', description: null, isDefault: false, isGrantable: true }],
  });
export type OrgRoleAnswer = z.output<typeof orgRoleAnswer>;

export function presentRole(role: Role): RoleAnswer {
  const { key, name, description, isBuiltIn, isDefault } = role;
  return { key, name, description, permissions: role.permissions, isBuiltIn, isDefault };
}
