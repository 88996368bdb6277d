// Finds out which column holds what. It is pure.
import { SetupError } from '../../platform/errors.js';
import { quoted } from '../../platform/text.js';
import { namesCurrency } from './amounts.js';

const SPELLINGS = {
  email:
    /^(user|customer|contact|account|primary|billing)?(e?mail(add?ress?e?)?|courriel|adresseemail|correo(electronico)?)$/,
  userId:
    /^((external|auth|workos|firebase|clerk)?useru?id|(external|auth|workos|firebase|clerk)u?id|uid|sub|localid|(be)?nutzerid)$/,
  stripeCustomer: /^(stripe(customer|cus|kunden?)?(id)?|customerstripeid)$/,
  plan: /^((current|subscription|billing)?(plan|tier)(key|name|id)?|subscription|tarif|forfait)$/,
  balance:
    /^((opening|starting|initial|current|credits?|prepaid|wallet|account)*balance|(opening|remaining|prepaid)?credits?(remaining|left)?|guthaben|saldo|solde)$/,
  currency: /^(currency(code)?|wahrung|devise|moneda)$/,
};
/** These may as well be a row's number in another database, so their values decide. */
const MAYBE_STRIPE = /^(id|customer|customerid)$/;
/** A header that is passed over although it has one of these words would lose money or plans in silence. */
const HINTS: Partial<Record<Field, RegExp>> = {
  balance: /balance|credit(?!card)|guthaben|saldo|solde/,
  stripeCustomer: /stripecus/,
};

export type Field = keyof typeof SPELLINGS;
export const FIELDS = Object.keys(SPELLINGS) as Field[];

export interface HeaderRules {
  currency: string;
  /** The operator's choice of a header for a field. An empty one means that no column holds it. */
  columns?: Partial<Record<Field, string>>;
}

function bare(header: string): string {
  return header
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

export function fieldOf(header: string, { currency, columns = {} }: HeaderRules): Field | undefined {
  const name = bare(header);
  if (!name || name.length > 100) return undefined;
  const chosen = FIELDS.find((field) => bare(columns[field] ?? '') === name);
  if (chosen) return chosen;
  const signs = header.match(/\p{Sc}/gu) ?? [];
  if (!signs.every((sign) => namesCurrency(sign, currency))) return undefined;
  const withoutCurrency = name.replace(new RegExp(`(in)?${currency}$`), '');
  return FIELDS.find((field) => columns[field] === undefined && SPELLINGS[field].test(withoutCurrency));
}

/** The field of each column. `samples` are some of the rows under the headers. */
export function fieldsOf(headers: string[], samples: unknown[][], rules: HeaderRules): (Field | undefined)[] {
  const fields = headers.map((header) => fieldOf(header, rules));
  if (!fields.includes('stripeCustomer') && rules.columns?.stripeCustomer === undefined) {
    const index = headers.findIndex(
      (header, at) =>
        !fields[at] && MAYBE_STRIPE.test(bare(header)) && samples.some((row) => /^\s*cus_/.test(String(row[at]))),
    );
    if (index >= 0) fields[index] = 'stripeCustomer';
  }
  for (const field of FIELDS) {
    const found = headers.filter((_, at) => fields[at] === field).map(quoted);
    if (found.length > 1) {
      throw new SetupError(`${found.join(' and ')} can each be the ${field}. Name one with --column ${field}=HEADER.`);
    }
    if (found.length > 0 || rules.columns?.[field] !== undefined) continue;
    const likely = headers.find((header, at) => !fields[at] && HINTS[field]?.test(bare(header)));
    if (likely === undefined) continue;
    const unit = field === 'balance' ? ` in whole ${rules.currency.toUpperCase()}` : '';
    throw new SetupError(
      `If ${quoted(likely)} is the ${field}${unit}, add --column ${field}=${quoted(likely)}. If not, add --column ${field}=.`,
    );
  }
  return fields;
}
