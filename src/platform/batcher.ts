import { setImmediate as nextTurn } from 'node:timers/promises';
import { isDatabaseOutage } from './database/outage.js';
import { overloaded, Unavailable } from './errors.js';
import { batchSizes, shedWork } from './metrics.js';

/** One caller's place in a batch. Only its first answer counts. */
export interface Ticket<Input, Output> {
  readonly input: Input;
  /** Its share of a batch's size and of the waiting line. */
  readonly weight: number;
  /** On the `performance.now()` scale. */
  readonly deadlineMs: number;
  /** True once the caller has an answer, which may be the 503 of a missed deadline. */
  answered: boolean;
  resolve(output: Output): void;
  reject(error: unknown): void;
}

interface BatcherOptions<Input, Output> {
  /** The `line` of its metrics. */
  name: string;
  /** Answers each ticket, or hands it to a batcher's `join`. If it throws, the unanswered ones get the error. */
  run(tickets: Ticket<Input, Output>[]): Promise<void>;
  maxBatch: number;
  maxWaiting: number;
  onIdle?(): void;
}

/** Leaves a margin inside the two seconds in which a caller is promised an answer. */
export const PATIENCE_MS = 1700;
const DEADLINE_CHECK_MS = 100;
const SHED_REASONS = ['full', 'late', 'database'] as const;

/** A request takes one deadline through all the lines in which it waits. */
export function freshDeadline(): number {
  return performance.now() + PATIENCE_MS;
}

/**
 * Runs one batch at a time, and gathers whatever arrives meanwhile into the next. So a lone call goes at once,
 * and no call joins work that began before it arrived.
 */
export class Batcher<Input, Output> {
  private waiting: Ticket<Input, Output>[] = [];
  private waitingWeight = 0;
  private running: Ticket<Input, Output>[] = [];
  private deadlineTimer?: NodeJS.Timeout;

  constructor(private readonly options: BatcherOptions<Input, Output>) {
    // A counter that first appears above zero shows no rise.
    for (const reason of SHED_REASONS) shedWork.inc({ line: options.name, reason }, 0);
  }

  submit(input: Input, deadlineMs = freshDeadline(), weight = 1): Promise<Output> {
    return new Promise((resolve, reject) => {
      this.join(new PendingTicket(input, weight, deadlineMs, resolve, reject));
    });
  }

  join(ticket: Ticket<Input, Output>): void {
    // A ticket that is handed from line to line may never be in one when its deadlines are checked.
    if (ticket.deadlineMs <= performance.now()) this.shed(ticket, 'late', tooLate());
    if (this.waitingWeight + ticket.weight > this.options.maxWaiting) {
      this.shed(ticket, 'full', overloaded());
      return;
    }
    this.waiting.push(ticket);
    this.waitingWeight += ticket.weight;
    if (this.deadlineTimer) return;
    this.deadlineTimer = setInterval(() => this.rejectLateTickets(), DEADLINE_CHECK_MS);
    // Requests that were read in the same turn of the event loop go together.
    setImmediate(() => void this.drain());
  }

  private async drain(): Promise<void> {
    while (this.waiting.length > 0) {
      this.running = this.takeBatch();
      try {
        if (this.running.length > 0) await this.options.run(this.running);
      } catch (error) {
        const isOutage = isDatabaseOutage(error);
        for (const ticket of this.running) {
          if (isOutage) this.shed(ticket, 'database', error);
          else ticket.reject(error);
        }
      }
      // Requests that have arrived, but have not been read yet, get into the next batch.
      if (this.waiting.length > 0) await nextTurn();
    }
    this.running = [];
    clearInterval(this.deadlineTimer);
    this.deadlineTimer = undefined;
    this.options.onIdle?.();
  }

  private takeBatch(): Ticket<Input, Output>[] {
    let weight = 0;
    let count = 0;
    for (const ticket of this.waiting) {
      if (count > 0 && weight + ticket.weight > this.options.maxBatch) break;
      weight += ticket.weight;
      count++;
    }
    this.waitingWeight -= weight;
    batchSizes.observe({ line: this.options.name }, weight);
    return this.waiting.splice(0, count).filter((ticket) => !ticket.answered);
  }

  private shed(ticket: Ticket<Input, Output>, reason: (typeof SHED_REASONS)[number], error: unknown): void {
    if (!ticket.answered) shedWork.inc({ line: this.options.name, reason }, ticket.weight);
    ticket.reject(error);
  }

  private rejectLateTickets(): void {
    const nowMs = performance.now();
    const late = [...this.running, ...this.waiting].filter((ticket) => !ticket.answered && ticket.deadlineMs <= nowMs);
    if (late.length === 0) return;
    const error = tooLate();
    for (const ticket of late) this.shed(ticket, 'late', error);
    this.waiting = this.waiting.filter((ticket) => !ticket.answered);
    this.waitingWeight = this.waiting.reduce((sum, ticket) => sum + ticket.weight, 0);
  }
}

function tooLate(): Unavailable {
  return new Unavailable('The database did not answer in time. Try again shortly.');
}

class PendingTicket<Input, Output> implements Ticket<Input, Output> {
  answered = false;

  constructor(
    readonly input: Input,
    readonly weight: number,
    readonly deadlineMs: number,
    private readonly onOutput: (output: Output) => void,
    private readonly onError: (error: unknown) => void,
  ) {}

  resolve(output: Output): void {
    this.answered = true;
    this.onOutput(output);
  }

  reject(error: unknown): void {
    this.answered = true;
    this.onError(error);
  }
}

/** A batcher for reads, where `read` returns one result for each input, in order. */
export function gatherReads<Input, Output>(
  name: string,
  read: (inputs: Input[]) => Promise<Output[]>,
): Batcher<Input, Output> {
  return new Batcher<Input, Output>({
    name,
    maxBatch: 1000,
    maxWaiting: 10_000,
    async run(tickets) {
      const outputs = await read(tickets.map((ticket) => ticket.input));
      if (outputs.length !== tickets.length) throw new Error('A gathered read must answer every input');
      tickets.forEach((ticket, index) => ticket.resolve(outputs[index] as Output));
    },
  });
}
