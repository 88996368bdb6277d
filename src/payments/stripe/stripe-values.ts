import { fromUnixTime } from 'date-fns/fromUnixTime';

/** The largest page of a list, and the most that the SDK gathers into one array. */
export const PAGE = { limit: 100 };
export const ALL = { limit: 10_000 };

type Reference = string | { id: string };

export function idOf(reference: Reference): string;
export function idOf(reference: Reference | null | undefined): string | null;
export function idOf(reference: Reference | null | undefined): string | null {
  return typeof reference === 'string' ? reference : (reference?.id ?? null);
}

/** The object behind a reference that the request has expanded. */
export function expanded<Found extends object>(reference: string | Found | null | undefined): Found | null {
  return typeof reference === 'string' ? null : (reference ?? null);
}

export function timeOrNull(seconds: number | null | undefined): Date | null {
  return seconds == null ? null : fromUnixTime(seconds);
}
