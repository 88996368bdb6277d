// Divides what is owed between credits, an invoice and the next close. It is pure.
import { minimumChargeMicros, roundedToMinorUnit } from '../../platform/money/currency.js';
import { larger, smaller } from '../../platform/money/micros.js';

export interface Owed {
  product: string;
  meter: string;
  micros: bigint;
}

export interface Split {
  product: string;
  meter: string;
  creditedMicros: bigint;
  invoicedMicros: bigint;
  carriedMicros: bigint;
}

/** Gives one split for each product and meter. Credits pay them in the order in which they first appear. */
export function splitOverage(owed: readonly Owed[], availableMicros: bigint, currency: string): Split[] {
  const totals = new Map<string, Owed>();
  for (const { product, meter, micros } of owed) {
    const key = `${product} ${meter}`;
    totals.set(key, { product, meter, micros: micros + (totals.get(key)?.micros ?? 0n) });
  }
  let leftMicros = larger(0n, availableMicros);
  const lines = [...totals.values()].map(({ product, meter, micros }) => {
    const creditedMicros = smaller(micros, leftMicros);
    leftMicros -= creditedMicros;
    return { product, meter, creditedMicros, restMicros: micros - creditedMicros };
  });
  const totalMicros = lines.reduce((sum, { restMicros }) => sum + roundedToMinorUnit(restMicros, currency), 0n);
  const isCharged = totalMicros >= minimumChargeMicros(currency);
  return lines.map(({ restMicros, ...line }) => ({
    ...line,
    invoicedMicros: isCharged ? restMicros : 0n,
    carriedMicros: isCharged ? 0n : restMicros,
  }));
}
