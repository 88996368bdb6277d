// The shape of a catalog file. What it gives is plain JSON with every default filled in, and is stored as it is.
import { z } from 'zod';
import { isSupportedCurrency } from '../platform/money/currency.js';
import {
  email,
  fields,
  flag,
  LARGEST_QUANTITY,
  mustBe,
  optional,
  text,
  webUrl,
  wholeNumber,
} from '../platform/http/fields.js';
import { MICROS_SCALE } from '../platform/money/micros.js';
import { decimal, key, name, named } from './catalog-fields.js';
import { MAIL_KINDS } from './mail-kinds.js';
import { LARGEST_LIMIT, rateSchema } from './rate.js';

export const UNLIMITED = 'unlimited';
const LARGEST_PRICE = 1_000_000_000;
const MOST_MEMBERS = 1_000_000;
/** The longest trial that Stripe takes. */
const MOST_TRIAL_DAYS = 730;

/** An entry that is left out or left empty reads as if `written` stood there. */
function orElse<Output>(schema: z.ZodType<Output>, written: unknown): z.ZodType<Output> {
  return z.preprocess((input) => input ?? undefined, schema.prefault(written));
}

function oneOf<const Word extends string>(...words: Word[]): z.ZodType<Word> {
  return z.preprocess(
    (input) => (typeof input === 'string' ? input.trim().toLowerCase() : input),
    z.enum(words, mustBe(words.join(' or '))),
  );
}

function listOf<Item>(item: z.ZodType<Item>, what: string): z.ZodType<Item[]> {
  return z.array(item, mustBe(`a list of ${what}, in square brackets`));
}

const amount = decimal({ decimals: MICROS_SCALE, most: LARGEST_PRICE });
const positiveAmount = decimal({ decimals: MICROS_SCALE, most: LARGEST_PRICE, positive: true });
const title = optional(text(200)).describe('What people are shown. The key, if left out.');

const currency = z
  .string(mustBe('a currency code, such as usd'))
  .trim()
  .toLowerCase()
  .refine(isSupportedCurrency, 'must be the three-letter code of a supported currency, such as usd');

const meter = fields({
  name: title,
  usageType: optional(key).describe('What reports call it. Its key works too.'),
  kind: orElse(oneOf('counter', 'gauge'), 'counter').describe(
    'A counter starts again each period. A gauge is a level that carries over. It can never be changed.',
  ),
  maxQuantity: orElse(
    decimal({ decimals: MICROS_SCALE, most: LARGEST_QUANTITY, positive: true }),
    LARGEST_QUANTITY,
  ).describe('The most that one report may carry.'),
});

const product = fields({
  name: title,
  defaultPlan: optional(key).describe('The plan of accounts that have no other. Without it they have no access.'),
});

const limit = decimal({ decimals: MICROS_SCALE, most: LARGEST_LIMIT, or: UNLIMITED });
const planValue = z.union([z.string(), z.number(), z.boolean()], mustBe('text, a number, true or false'));

const productTerms = fields({
  limits: orElse(named(key, limit), {}).describe('The included units of each meter, or "unlimited".'),
  features: orElse(listOf(name, 'features'), []).describe('What the plan switches on.'),
  values: orElse(named(name, planValue), {}).describe('Settings that the product reads, such as days of retention.'),
});

const members = z
  .union([wholeNumber(1, MOST_MEMBERS), oneOf('per_seat', UNLIMITED)], {
    error: `must be a whole number from 1 to ${MOST_MEMBERS}, per_seat or unlimited`,
  })
  .describe("The most members of an organisation. With per_seat, the price is a seat's, and the seats are the cap.");

const plan = fields({
  name: title,
  rank: wholeNumber(0, 1_000_000).describe('Where several plans cover a product, the highest rank applies.'),
  price: orElse(
    fields({ month: optional(amount), year: optional(amount), once: optional(positiveAmount) }),
    {},
  ).describe(
    'A subscription has month, year or both, and a purchase has once. Without a price, the plan is not for sale.',
  ),
  trialDays: orElse(wholeNumber(0, MOST_TRIAL_DAYS), 0).describe('The length of the free trial.'),
  trialNeedsCard: orElse(flag, true).describe('Whether a trial asks for a card.'),
  members: orElse(members, UNLIMITED),
  endsTo: optional(key).describe('The plan that follows when a subscription to this one ends.'),
  overage: optional(
    fields({
      rates: key.describe('The name of a table under rates.'),
      pay: orElse(oneOf('credits', 'invoice'), 'credits').describe(
        'From prepaid credits at once, or by invoice later.',
      ),
    }),
  ).describe('The price of usage above the limits. Without it, every limit is hard.'),
  products: named(key, orElse(productTerms, {})).describe('What the plan gives in each product.'),
  description: optional(text(2000)).describe('For the pricing page.'),
  highlights: orElse(listOf(text(200), 'short texts'), []).describe('Points for the pricing page.'),
  featured: orElse(flag, false).describe('Whether the pricing page makes the plan stand out.'),
});

const credits = fields({
  amounts: orElse(listOf(positiveAmount, 'amounts'), []).describe('The deposits that a customer may choose from.'),
  lowBalance: orElse(amount, 0).describe('The balance below which credits count as low.'),
  signupGrant: optional(
    fields({
      amount: positiveAmount,
      expiresInDays: optional(wholeNumber(1, 3650)).describe('If left out, it never expires.'),
      priority: optional(wholeNumber(-1_000_000, 1_000_000)).describe('The lowest is spent first. 50 if left out.'),
    }),
  ).describe("Credits for each new user's own account."),
});

// Without quotes YAML reads a colour as a comment, so an empty one is refused.
const A_COLOR = 'must be a colour in quotes, such as "#2a55d4"';

const brand = fields({
  name: text(200).describe('Whom customers hear from.'),
  url: optional(webUrl).describe('Where the name links to.'),
  color: z
    .string(A_COLOR)
    .trim()
    .regex(/^#[0-9a-fA-F]{6}$/, A_COLOR)
    .toLowerCase()
    .optional()
    .describe('The colour of buttons.'),
  supportEmail: optional(email).describe('Where questions and replies go.'),
  signInUrl: optional(webUrl).describe('Where the billing page sends a visitor to sign in, with `returnUrl` added.'),
});

const mail = fields(
  Object.fromEntries(Object.entries(MAIL_KINDS).map(([kind, when]) => [kind, optional(flag).describe(when)])),
);

const checkout = fields({
  billingAddress: optional(flag).describe('Require a billing address.'),
  taxId: optional(flag).describe('Let a business give its tax id.'),
  automaticTax: optional(flag).describe('Let Stripe Tax work out the tax. It must be set up in Stripe.'),
  promotionCodes: optional(flag).describe("Show a field for a promotion code in a plan's checkout."),
});

const meterEntry = orElse(meter, {});
const productEntry = orElse(product, {});
const rateTable = named(key, rateSchema);

export const catalogSchema = fields({
  currency: currency.describe('The currency of every price and balance. It can never be changed.'),
  graceDays: orElse(wholeNumber(0, 365), 7).describe('How long a plan stays usable after a failed renewal.'),
  orgsPerUser: orElse(wholeNumber(0, 10_000), 5).describe('The most organisations that one user may create.'),
  brand: optional(brand).describe('How the hub presents itself to customers.'),
  mail: optional(mail).describe('Each kind of mail is sent unless it is false here.'),
  checkout: optional(checkout).describe("What Stripe's payment page asks for. Each is off unless it is true here."),
  credits: orElse(credits, {}),
  meters: orElse(named(key, meterEntry), {}).describe('What is counted.'),
  rates: orElse(named(key, rateTable), {}).describe('Tables of prices, by meter, for usage above a limit.'),
  products: named(key, productEntry).describe('The apps that ask the hub.'),
  plans: named(key, plan).describe('What is sold or given.'),
});

export type CatalogContent = z.output<typeof catalogSchema>;
export type PlanEntry = z.output<typeof plan>;

function soundEntries<Entry>(entry: z.ZodType<Entry>): z.ZodType<Record<string, Entry | undefined> | undefined> {
  return orElse(z.record(z.string().trim().toLowerCase(), entry.optional().catch(undefined)), {})
    .optional()
    .catch(undefined);
}

/** The sound parts of a file, each faulty one undefined, so that one fault does not hide those elsewhere. */
export const draftSchema = z.object({
  currency: currency.optional().catch(undefined),
  credits: credits.optional().catch(undefined),
  meters: soundEntries(meterEntry),
  rates: soundEntries(soundEntries(rateSchema)),
  products: soundEntries(productEntry),
  plans: soundEntries(plan),
});

export type Draft = z.output<typeof draftSchema>;

/** The JSON Schema that editors check a catalog file with. It cannot state the rules between entries. */
export function catalogJsonSchema(): object {
  const schema = z.toJSONSchema(catalogSchema, { io: 'input', target: 'draft-7' });
  return {
    ...schema,
    title: 'billing-hub catalog',
    patternProperties: { '^x-': { description: 'For YAML anchors.' } },
  };
}
