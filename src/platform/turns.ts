/** Within this process, work under one name takes turns in the order of its arrival. */
export class Turns {
  private readonly lastInLine = new Map<string, Promise<unknown>>();

  async take<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
    const turn = (this.lastInLine.get(name) ?? Promise.resolve()).then(work, work);
    this.lastInLine.set(name, turn);
    try {
      return await turn;
    } finally {
      if (this.lastInLine.get(name) === turn) this.lastInLine.delete(name);
    }
  }
}
