import { z } from 'zod';
import { PERSONAL, subjectFields } from '../accounts/subject-name.js';
import { catalogKey, email, fields, optional, text } from '../platform/http/fields.js';
import { pageFields } from '../platform/http/paging.js';
import { isSlug, LONGEST_SLUG } from './slugs.js';

const AN_ORG_ID = '7c1d4b52-9e06-4a83-b5f7-2d8a6e30c914';

const name = text(100).refine((input) => !/\p{Cc}/u.test(input), 'must be one line, without control characters');
const slug = optional(
  catalogKey.refine(
    isSlug,
    `must be up to ${LONGEST_SLUG} letters, digits and single hyphens, and not an id, "personal" or "invitations"`,
  ),
).describe('Unique. It works in a path in place of the id.');

export const orgRequest = fields({ ...subjectFields, name, slug }).meta({
  examples: [{ userEmail: 'pat@example.com', name: 'Acme' }],
});
export type OrgRequest = z.output<typeof orgRequest>;

const changeFields = { name: optional(name), slug };
export const orgChange = fields({ ...subjectFields, ...changeFields }).meta({
  examples: [{ userEmail: 'pat@example.com', name: 'Acme Labs' }],
});
export const operatorOrgChange = fields(changeFields).meta({ examples: [{ name: 'Acme Labs' }] });
export type OrgChange = z.output<typeof operatorOrgChange>;

export const subjectQuery = fields(subjectFields);
export const subjectPageQuery = fields({ ...subjectFields, ...pageFields });

export const orgSearch = fields({
  ...pageFields,
  search: optional(text(255)).describe("An id, or part of a name, a slug or a member's email."),
  memberEmail: optional(email).describe('Only those that this user is a member of.'),
});
export type OrgSearch = z.output<typeof orgSearch>;

const anOrg = {
  id: AN_ORG_ID,
  name: 'Acme',
  slug: 'acme',
  memberCount: 2,
  role: 'owner',
  createdAt: '2031-01-10T12:00:00Z',
};

export const orgAnswer = z
  .object({
    id: z.uuid().describe('Also the id of its account.'),
    name: z.string(),
    slug: z.string(),
    memberCount: z.int(),
    role: z.string().nullable().describe("The user's role. Null when no user is named."),
    createdAt: z.iso.datetime(),
  })
  .meta({ id: 'Organisation', examples: [anOrg] });
export type OrgAnswer = z.output<typeof orgAnswer>;

export const orgDetail = orgAnswer
  .extend({ memberLimit: z.int().describe('What its plans allow; -1 for no limit.') })
  .meta({ id: 'OrganisationDetail', examples: [{ ...anOrg, memberLimit: 5 }] });
export type OrgDetail = z.output<typeof orgDetail>;

export const defaultAccountRequest = fields({
  ...subjectFields,
  orgId: text(255)
    .nullable()
    .transform((id) => id?.toLowerCase() ?? PERSONAL)
    .optional()
    .describe('An organisation\'s id. "personal" or `null` picks the user\'s own account. Or the X-Org-Id header.'),
}).meta({ examples: [{ userEmail: 'pat@example.com', orgId: AN_ORG_ID }] });

export const defaultAccountAnswer = z
  .object({ orgId: z.string().describe('An organisation\'s id, or "personal".') })
  .meta({ id: 'DefaultAccount', examples: [{ orgId: AN_ORG_ID }] });
export type DefaultAccountAnswer = z.output<typeof defaultAccountAnswer>;
