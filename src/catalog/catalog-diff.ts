// What applying a file would do. `apply` carries out exactly this.
import { isDeepStrictEqual } from 'node:util';
import type { Catalog } from './catalog.js';
import type { Fault } from './catalog-rules.js';
import type { CatalogContent } from './catalog-schema.js';
import { termsOf, type PlanTerms, type StoredVersion } from './plan-terms.js';
import { metersOf } from './revision.js';

interface Change {
  path: string;
  /** Undefined for an entry that is new. */
  from: unknown;
  /** Undefined for an entry that is removed. */
  to: unknown;
}

export interface CatalogDiff {
  /** Empty when the file says what is stored already. */
  changes: Change[];
  newVersions: { plan: string; version: number; terms: PlanTerms }[];
}

/** `newest` has the last stored version of each plan, also of one that has been retired. */
export function diffCatalog(
  stored: CatalogContent | undefined,
  newest: ReadonlyMap<string, StoredVersion>,
  next: CatalogContent,
): CatalogDiff {
  return {
    changes: changesBetween(stored ?? {}, next, []),
    newVersions: Object.entries(next.plans).flatMap(([plan, entry]) => {
      const terms = termsOf(next, plan, entry);
      const last = newest.get(plan);
      return isDeepStrictEqual(last?.terms, terms) ? [] : [{ plan, version: (last?.version ?? 0) + 1, terms }];
    }),
  };
}

function changesBetween(from: unknown, to: unknown, path: string[]): Change[] {
  if (isDeepStrictEqual(from, to)) return [];
  if (!isEntries(from) || !isEntries(to)) return [{ path: path.join('.'), from, to }];
  return Object.keys({ ...to, ...from }).flatMap((key) => changesBetween(from[key], to[key], [...path, key]));
}

function isEntries(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The changes that would give stored balances, counters or subscribers' reports another meaning. */
export function* corruptingChanges(stored: Catalog, next: CatalogContent): Generator<Fault> {
  if (next.currency !== stored.currency) {
    yield { path: ['currency'], message: `must stay ${stored.currency}, the currency of every stored balance` };
  }
  const meters = metersOf(next);
  const retired = [...stored.meters.values()].filter(({ key }) => !meters.has(key));
  for (const { key, kind, usageType } of meters.values()) {
    const storedKind = stored.meters.get(key)?.kind ?? kind;
    if (kind !== storedKind) {
      const message = `must stay ${storedKind}, as its usage is stored; add a meter with another key instead`;
      yield { path: ['meters', key, 'kind'], message };
    }
    const clash = retired.find((old) => [old.key, old.usageType].some((name) => name === key || name === usageType));
    if (clash) {
      const message =
        `would take the reports of the removed meter "${clash.key}", which subscribers may still have; ` +
        'keep that key, or choose another usageType';
      yield { path: ['meters', key], message };
    }
  }
}
