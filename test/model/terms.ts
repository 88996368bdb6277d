// The default catalog and the calendar, as the model knows them. It shares no code with the hub.

export const micros = (units) => BigInt(Math.round(units * 1e6));
export const units = (amount) => Number(amount) / 1e6;
export const max = (a, b) => (a > b ? a : b);
export const min = (a, b) => (a < b ? a : b);
export const sum = (amounts) => amounts.reduce((total, amount) => total + amount, 0n);

export const GAUGES = ['storage_mb', 'documents'];
export const UNLIMITED = null;

// A rate gives the price of a quantity above the limit, rounded once. Both are in millionths.
const rounded = (exact, per) => (exact + per * 500_000n) / (per * 1_000_000n);
const flat =
  (price, per = 1n) =>
  (quantity) =>
    rounded(quantity * micros(price), per);
const TIERS = [
  { from: 0n, to: micros(1000), price: 2000n },
  { from: micros(1000), to: micros(10_000), price: 1000n },
  { from: micros(10_000), to: 10n ** 30n, price: 500n },
];
const graduated = (quantity) =>
  rounded(sum(TIERS.map(({ from, to, price }) => max(0n, min(quantity, to) - from) * price)), 1n);
const volume = (quantity) => rounded(quantity * TIERS.find(({ to }) => quantity <= to).price, 1n);

const standard = {
  api_calls: flat(0.002),
  voice_minutes: flat(0.04),
  email_sends: flat(0.002),
  ai_tokens: flat(0.004, 1000n),
  storage_mb: flat(0.1, 1024n),
};
const subscriber = {
  api_calls: flat(0.001),
  voice_minutes: flat(0.02),
  email_sends: flat(0.001),
  ai_tokens: flat(0.002, 1000n),
  storage_mb: flat(0.05, 1024n),
};

export const PLANS = {
  free: {
    rank: 0,
    rates: standard,
    limits: {
      talk: { api_calls: 1000, voice_minutes: 30, storage_mb: 100 },
      send: { api_calls: 1000, email_sends: 300 },
      doc: { api_calls: 1000, ai_tokens: 50_000, storage_mb: 100, documents: 10 },
    },
  },
  doc_lifetime: {
    rank: 5,
    isLifetime: true,
    rates: subscriber,
    limits: { doc: { api_calls: 10_000, ai_tokens: 500_000, storage_mb: 1024, documents: 100 } },
  },
  early_adopter: {
    rank: 10,
    rates: subscriber,
    limits: {
      talk: { api_calls: 10_000, voice_minutes: 1000, storage_mb: 1024 },
      send: { api_calls: 10_000, email_sends: 10_000 },
      doc: { api_calls: 10_000, ai_tokens: 1_000_000, storage_mb: 1024, documents: 200 },
      local: { api_calls: 10_000 },
    },
  },
  team: {
    rank: 20,
    isInvoiced: true,
    rates: { ...subscriber, api_calls: graduated, email_sends: volume },
    limits: {
      talk: { api_calls: 100_000, voice_minutes: 5000, storage_mb: 10_240 },
      send: { api_calls: 100_000, email_sends: 50_000 },
      doc: { api_calls: 100_000, ai_tokens: 5_000_000, storage_mb: 10_240, documents: UNLIMITED },
      local: { api_calls: UNLIMITED },
    },
  },
};

export const PRODUCTS = Object.keys(PLANS.team.limits);

/** The monthly period that holds `at`. Without an anchor, it is the calendar month. */
export function periodAt(at, anchor = Date.UTC(2070, 0)) {
  const first = new Date(anchor);
  const startOf = (months) => {
    const [year, month] = [first.getUTCFullYear(), first.getUTCMonth() + months];
    const lastDay = new Date(Date.UTC(year, month + 1, 0)).getUTCDate();
    return Date.UTC(year, month, Math.min(first.getUTCDate(), lastDay)) + (anchor % 86_400_000);
  };
  let months = 0;
  while (startOf(months + 1) <= at) months++;
  return { start: startOf(months), end: startOf(months + 1) };
}
