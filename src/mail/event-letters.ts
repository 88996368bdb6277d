// Which events are worth a mail, and its words. It is pure.
import type { Overage } from '../catalog/catalog.js';
import { listedPrice, type Rate } from '../catalog/rate.js';
import type { Envelope } from '../events/envelope.js';
import type { EventData, EventType } from '../events/event-types.js';
import { SECOND_MS } from '../platform/clock.js';
import { formatMoney } from '../platform/money/currency.js';
import { fromMicros, MICROS_PER_UNIT } from '../platform/money/micros.js';
import { DATE, type KindOfLetter, type LetterContext, type Writer, type Writers } from './letter-writer.js';
import { PAYMENT_WRITERS } from './payment-letters.js';
import { RELOAD_WRITERS } from './reload-letters.js';
import { SUBSCRIPTION_WRITERS } from './subscription-letters.js';

const NUMBER = new Intl.NumberFormat('en-US', { maximumFractionDigits: 6 });
const PRICE_DECIMALS = 18;

// One change can cross several lines, and its events may be relayed apart. So each decides from its own data whether a
// graver one follows.
const WRITERS: Writers = {
  ...SUBSCRIPTION_WRITERS,
  ...PAYMENT_WRITERS,
  ...RELOAD_WRITERS,
  'credits.added': ({ kind, amount, balance, currency }, context) => {
    if (kind !== 'deposit') return undefined;
    return {
      kind: 'depositReceived',
      subject: `We received your deposit of ${formatMoney(amount, currency)}`,
      paragraphs: [
        `Thank you. We added ${formatMoney(amount, currency)} to your credits.`,
        `Your balance is now ${formatMoney(balance, currency)}.`,
      ],
      action: { label: 'See your credits', url: context.linkTo('credits') },
    };
  },
  'credits.low': ({ balance, currency }, context) => {
    if (balance <= 0) return undefined;
    return {
      kind: 'creditsLow',
      subject: 'Your credits are running low',
      paragraphs: [
        `You have ${formatMoney(balance, currency)} of credits left.`,
        'When they run out, usage that is paid from credits stops. What your plan includes is not affected.',
      ],
      action: { label: 'Add credits', url: context.linkTo('credits') },
    };
  },
  'credits.depleted': ({ balance, currency }, context) => ({
    kind: 'creditsDepleted',
    subject: 'Your credits have run out',
    paragraphs: [
      `Your balance is ${formatMoney(balance, currency)}.`,
      'Usage that is paid from credits stops until you add more. What your plan includes is not affected.',
    ],
    action: { label: 'Add credits', url: context.linkTo('credits') },
  }),
  'usage.spend_cap_reached': ({ spendCap, spent, currency }, context) => ({
    kind: 'spendCapReached',
    subject: 'You have reached your spend cap',
    paragraphs: [
      `Your overage this month is ${formatMoney(spent, currency)}, and your cap is ${formatMoney(spendCap, currency)}.`,
      'Usage that would pass the cap is refused until next month, or until you raise it. What your plan includes is not affected.',
    ],
    action: { label: 'Change the cap', url: context.linkTo('credits') },
  }),
  'usage.threshold_reached': (data, context) => {
    // Whoever reaches 90 percent has an event for 80 too.
    const isWorthMail = data.percent === 100 || (data.percent === 80 && data.used < data.limit);
    return isWorthMail ? allowanceLetter(data, context) : undefined;
  },
};

export function letterFor({ type, data }: Envelope, context: LetterContext): KindOfLetter | undefined {
  const letter = writerOf(type)?.(data, context);
  if (!letter || !data.org) return letter;
  return {
    ...letter,
    subject: `${letter.subject} (${data.org.name})`,
    paragraphs: [...letter.paragraphs, `You get this mail because you manage the billing of ${data.org.name}.`],
  };
}

function writerOf<Type extends EventType>(type: Type): Writer<Type> | undefined {
  return WRITERS[type];
}

function allowanceLetter(data: EventData<'usage.threshold_reached'>, context: LetterContext): KindOfLetter {
  const { catalog, versions } = context;
  // A subscriber pays the rates of their own version, which need not be the newest.
  const plan = versions.find(({ key, version }) => key === data.plan && version === data.planVersion);
  const meter = catalog.meters.get(data.meter);
  const allowance = `${meter?.name ?? data.meter} allowance in ${catalog.products.get(data.product)?.name ?? data.product}`;
  const isUsedUp = data.percent === 100;
  const rate = plan?.overage?.rates.get(data.meter);
  const renewsAt = DATE.format(Date.parse(data.periodEnd) + SECOND_MS);
  return {
    kind: isUsedUp ? 'allowanceUsedUp' : 'allowanceNearlyUsed',
    subject: `Your ${allowance} is ${isUsedUp ? 'used up' : 'nearly used'}`,
    paragraphs: [
      `You have used ${NUMBER.format(data.used)} of the ${NUMBER.format(data.limit)} that the ` +
        `${plan?.name ?? data.plan} plan includes (${Math.floor((data.used * 100) / data.limit)}%).`,
      ...(plan ? [beyondAllowance(plan.overage?.pay, rate, catalog.currency)] : []),
      meter?.kind === 'gauge'
        ? 'This allowance counts what you hold, so removing some makes room.'
        : `The allowance starts again on ${renewsAt} UTC.`,
    ],
    action:
      isUsedUp && rate && plan?.overage?.pay === 'credits'
        ? { label: 'Add credits', url: context.linkTo('credits') }
        : { label: 'See plans', url: context.linkTo('plans') },
  };
}

function beyondAllowance(pay: Overage['pay'] | undefined, rate: Rate | undefined, currency: string): string {
  if (!rate) return 'Usage stops at the allowance: this plan has no way to pay for more.';
  const prices = pricesOf(rate, currency);
  return pay === 'invoice'
    ? `Usage above the allowance goes on, and is billed by invoice at ${prices}.`
    : `Usage above the allowance is paid from your credits at ${prices}. Without credits, it stops.`;
}

function pricesOf({ model, perMicros, tiers }: Rate, currency: string): string {
  const per = perMicros === MICROS_PER_UNIT ? 'each' : `per ${NUMBER.format(fromMicros(perMicros))}`;
  const steps = tiers.map((tier) => {
    const price = `${formatMoney(listedPrice(tier), currency, PRICE_DECIMALS)} ${per}`;
    return tier.upToMicros === null ? price : `${price} up to ${NUMBER.format(fromMicros(tier.upToMicros))} extra`;
  });
  const note = model === 'volume' && steps.length > 1 ? '; the price that the total reaches applies to all of it' : '';
  return steps.join(', then ') + note;
}
