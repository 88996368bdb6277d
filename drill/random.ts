import { hash } from 'node:crypto';

/** The same seed gives the same choices. Each user of it takes a stream of its own, so that timing cannot mix them. */
export class Random {
  private drawn = 0;

  constructor(private readonly seed: string) {}

  stream(name: string): Random {
    return new Random(`${this.seed}/${name}`);
  }

  /** Both ends are included. */
  between(least: number, most: number): number {
    const bits = parseInt(hash('sha256', `${this.seed}#${this.drawn++}`).slice(0, 12), 16);
    return least + (bits % (most - least + 1));
  }

  percent(chance: number): boolean {
    return this.between(1, 100) <= chance;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.between(0, items.length - 1)] as Item;
  }

  shuffle<Item>(items: readonly Item[]): Item[] {
    const left = [...items];
    return items.flatMap(() => left.splice(this.between(0, left.length - 1), 1));
  }
}
