import { Transform, type Readable } from 'node:stream';
import type { FastifyInstance, FastifyReply, FastifyRequest, preParsingHookHandler } from 'fastify';
import { overloaded } from '../errors.js';
import { shedWork } from '../metrics.js';

/** Each route counts by itself, so requests that wait for Stripe cannot crowd out checks and reports. */
const MOST_IN_FLIGHT = 2000;
/** As many may wait to be accepted. Past Node's default of 511, the kernel leaves a caller to try again for seconds. */
export const MOST_CONNECTIONS = 10_000;
/** Smaller bodies are bounded by the number of requests. */
const LARGE_BODY_BYTES = 8 * 1024;
/** Parsed, they take several times as much. */
const MOST_LARGE_BYTES = 32 * 1024 * 1024;
/** A count and not a time: reading the open connections' requests could use up a time before anyone is accepted. */
const MOST_ACCEPTED_IN_A_PAUSE = 1000;

const SHED = { line: 'requests', reason: 'full' };
const OVERLOADED = JSON.stringify(overloaded().toBody());

/** Bounds the requests that the process holds. Those past a bound get 503 before they have cost anything. */
export function shedOverload(server: FastifyInstance, largestBodyBytes: number): void {
  server.server.maxConnections = MOST_CONNECTIONS;
  shedWork.inc(SHED, 0);
  const bodies = new LargeBodies(largestBodyBytes);
  const newcomers = new Newcomers();
  server.server.on('connection', () => newcomers.arrive());
  server.addHook('onRoute', (route) => {
    let inFlight = 0;
    const leave = (): void => void inFlight--;
    const admit: preParsingHookHandler = (request, reply, payload, done) => {
      const body = inFlight < MOST_IN_FLIGHT && bodies.admit(request, reply, payload);
      // A refusal pauses too, or callers who try again at once would keep the turns long.
      if (!body) return newcomers.after(() => refuse(reply));
      inFlight++;
      reply.raw.on('close', leave);
      newcomers.after(() => done(null, body));
    };
    route.preParsing = [route.preParsing ?? [], admit].flat();
  });
}

/** Node discards the rest of the body and keeps the connection, so a caller that is still sending gets the answer. */
function refuse(reply: FastifyReply): void {
  shedWork.inc(SHED);
  void reply.status(503).type('application/json').send(OVERLOADED);
}

/** Counts bytes as they arrive, so a caller that announces a body and stalls takes no room from others. */
class LargeBodies {
  private heldBytes = 0;

  constructor(private readonly largestBytes: number) {}

  /** Gives the stream to read the body from, or nothing if there is no room for it. */
  admit({ headers }: FastifyRequest, reply: FastifyReply, payload: Readable): Readable | undefined {
    const announced = Number(headers['content-length'] ?? 0);
    const isLarge = announced > LARGE_BODY_BYTES || headers['transfer-encoding'] !== undefined;
    // One that is past the limit gets its 413 unread.
    if (!isLarge || announced > this.largestBytes) return payload;
    return this.heldBytes + announced > MOST_LARGE_BYTES ? undefined : this.counted(payload, reply);
  }

  private counted(payload: Readable, reply: FastifyReply): Readable {
    let ownBytes = 0;
    const giveBack = (): void => {
      payload.unpipe(counter).resume();
      this.heldBytes -= ownBytes;
      ownBytes = 0;
    };
    const counter = new Transform({
      transform: (chunk: Buffer, _encoding, pass) => {
        if (reply.sent || reply.raw.destroyed || ownBytes > this.largestBytes) return giveBack();
        ownBytes += chunk.length;
        this.heldBytes += chunk.length;
        if (ownBytes <= LARGE_BODY_BYTES || this.heldBytes <= MOST_LARGE_BYTES) return pass(null, chunk);
        giveBack();
        refuse(reply);
      },
    });
    reply.raw.on('close', giveBack);
    return payload.pipe(counter);
  }
}

/**
 * Node accepts one connection in each turn of its event loop, and a busy turn is long. New callers would wait in the
 * kernel for many seconds, with neither an answer nor a 503. So while connections keep coming, requests pause briefly.
 */
class Newcomers {
  private areWaiting = false;
  private hasArrived = false;
  private accepted = 0;
  private paused: (() => void)[] = [];

  arrive(): void {
    this.hasArrived = true;
    this.accepted = this.areWaiting ? this.accepted + 1 : 1;
    if (this.areWaiting) return;
    this.areWaiting = true;
    setImmediate(() => this.endTurn());
  }

  after(resume: () => void): void {
    if (this.areWaiting) this.paused.push(resume);
    else resume();
  }

  private endTurn(): void {
    this.areWaiting = this.hasArrived && this.accepted < MOST_ACCEPTED_IN_A_PAUSE;
    this.hasArrived = false;
    if (this.areWaiting) setImmediate(() => this.endTurn());
    else for (const resume of this.paused.splice(0)) resume();
  }
}
