const MOST_PRINTED = 30;

/** What is wrong. The drill passes if it stays empty. */
export class Findings {
  count = 0;

  /** The short form shares its machine, so it prints times and does not judge them. */
  constructor(private readonly judgesTime: boolean) {}

  require(holds: boolean, otherwise: string): void {
    if (!holds && ++this.count <= MOST_PRINTED) console.error(`PROBLEM: ${otherwise}`);
  }

  same(what: string, found: unknown, expected: unknown): void {
    const [is, should] = [found, expected].map((value) => JSON.stringify(value));
    this.require(is === should, `${what} is ${is}, and should be ${should}`);
  }

  requireInTime(holds: boolean, otherwise: string): void {
    if (this.judgesTime) this.require(holds, otherwise);
    else if (!holds) console.error(`Not judged in the short form: ${otherwise}`);
  }
}
