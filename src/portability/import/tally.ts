import type { Decision } from './row-decision.js';

interface Effect {
  isNew: boolean;
  isUpdated: boolean;
  isLinked: boolean;
  hasPlan: boolean;
  balanceMicros: bigint;
}

interface Totals {
  newUsers: number;
  updatedUsers: number;
  links: number;
  plans: number;
  balances: number;
  creditMicros: bigint;
  debtMicros: bigint;
  unchanged: number;
}

/** The faults and the effects of an import, by row. */
export class Tally {
  readonly faults: Map<number, string[]>;
  // By row, because a later row can show that an earlier one is at fault.
  private readonly effects = new Map<number, Effect>();

  constructor(faults: ReadonlyMap<number, string[]> = new Map()) {
    this.faults = new Map(faults);
  }

  add({ row: { row }, faults, user, change, customerId, plan, balanceMicros = 0n }: Decision): void {
    this.effects.set(row, {
      isNew: !user,
      isUpdated: !!change,
      isLinked: !!customerId,
      hasPlan: !!plan,
      balanceMicros,
    });
    for (const fault of faults) this.addFault(row, fault);
  }

  addFault(row: number, fault: string): void {
    this.faults.set(row, [...(this.faults.get(row) ?? []), fault]);
    this.effects.delete(row);
  }

  /** Of the rows without a fault. */
  totals(): Totals {
    const effects = [...this.effects.values()];
    const count = (has: (effect: Effect) => boolean): number => effects.filter(has).length;
    const sum = (sign: bigint): bigint =>
      effects.reduce((total, { balanceMicros }) => total + (balanceMicros * sign > 0n ? balanceMicros * sign : 0n), 0n);
    return {
      newUsers: count(({ isNew }) => isNew),
      updatedUsers: count(({ isUpdated }) => isUpdated),
      links: count(({ isLinked }) => isLinked),
      plans: count(({ hasPlan }) => hasPlan),
      balances: count(({ balanceMicros }) => balanceMicros !== 0n),
      creditMicros: sum(1n),
      debtMicros: sum(-1n),
      unchanged: count((effect) => !Object.values(effect).some(Boolean)),
    };
  }
}
