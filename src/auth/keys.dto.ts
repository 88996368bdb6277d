import { z } from 'zod';
import type { ApiKey } from '../generated/prisma/client.js';
import { isoTime, isoTimeOrNull } from '../platform/clock.js';
import { catalogKey, fields, flag, mustBe, optional, text, wholeNumber } from '../platform/http/fields.js';

const DEFAULT_OVERLAP_SECONDS = 24 * 60 * 60;
const LONGEST_OVERLAP_SECONDS = 90 * DEFAULT_OVERLAP_SECONDS;

export const keyRequest = fields({
  name: text(200).describe('What the key is for.'),
  products: optional(z.array(catalogKey, mustBe('a list of products')).max(100, 'must have at most 100')).describe(
    'The products that it speaks for. "*" stands for all, also those added later.',
  ),
  admin: optional(flag).describe('An admin key works everywhere.'),
  allowDebt: optional(flag).describe('The default of `allowDebt` in its reports.'),
  key: optional(
    z
      .string(mustBe('text'))
      .trim()
      .regex(/^[!-~]{16,255}$/, 'must have 16 to 255 ASCII characters, without spaces'),
  ).describe('Adopts a secret that callers already use, in place of a new one.'),
})
  .refine(({ products, admin }) => Boolean(products?.length) !== Boolean(admin), {
    path: ['products'],
    error: 'must name at least one product, or be left out with admin: true',
  })
  .meta({ examples: [{ name: 'Talk backend', products: ['talk'] }] });
export type KeyRequest = z.output<typeof keyRequest>;

export const rotationRequest = fields({
  overlapSeconds: optional(wholeNumber(0, LONGEST_OVERLAP_SECONDS))
    .transform((seconds) => seconds ?? DEFAULT_OVERLAP_SECONDS)
    .describe('How long the old secret still works. A day if left out.'),
}).meta({ examples: [{ overlapSeconds: 3600 }] });
export type RotationRequest = z.output<typeof rotationRequest>;

const example = {
  id: '7c0e2b52-1f6d-4d0b-8f57-3a9d64c1be20',
  name: 'Talk backend',
  hint: 'bh_test_…9f2c',
  admin: false,
  products: ['talk'],
  allowDebt: false,
  createdAt: '2031-01-01T09:30:00Z',
  expiresAt: null,
  revokedAt: null,
};

export const keyAnswer = z
  .object({
    id: z.uuid(),
    name: z.string(),
    hint: z.string(),
    admin: z.boolean(),
    products: z.array(z.string()),
    allowDebt: z.boolean(),
    createdAt: z.iso.datetime(),
    expiresAt: z.iso.datetime().nullable().describe("The end of a rotation's overlap."),
    revokedAt: z.iso.datetime().nullable(),
  })
  .meta({ id: 'ApiKey', examples: [example] });
export type KeyAnswer = z.output<typeof keyAnswer>;

export const issuedKeyAnswer = keyAnswer
  .extend({ key: z.string().describe('The secret. It is shown only this once.') })
  .meta({ id: 'IssuedApiKey', examples: [{ ...example, key: 'bh_test_…' }] });
export type IssuedKeyAnswer = z.output<typeof issuedKeyAnswer>;

export function presentKey(key: ApiKey): KeyAnswer {
  const { id, name, hint, isAdmin: admin, products, allowDebt } = key;
  return {
    id,
    name,
    hint,
    admin,
    products,
    allowDebt,
    createdAt: isoTime(key.createdAt),
    expiresAt: isoTimeOrNull(key.expiresAt),
    revokedAt: isoTimeOrNull(key.revokedAt),
  };
}
