import { randomUUID } from 'node:crypto';
import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageFile } from '#hub/platform/package-files';
import { catalogText } from '../catalog.js';
import type { Findings } from '../findings.js';
import { until } from '../waiting.js';
import { Child, runToEnd } from './child.js';
import { DatabaseLink } from './database-link.js';
import type { Postgres } from './postgres.js';
import { sparePort } from './spare-port.js';
import { StripeFront } from './stripe-front.js';

export const CHECKS_A_MINUTE = 20;
const ANSWER_TIMEOUT_MS = 90_000;
const MAIN = packageFile('dist/main.js');

export interface HubProcess {
  child: Child;
  link: DatabaseLink;
}

export interface Request {
  path: string;
  /** A request with a body is a POST, and one without a GET, unless this says otherwise. */
  method?: string;
  body?: object;
  key?: string;
}

export interface Answer<Body> {
  /** 0 if none came. */
  status: number;
  body: Body;
}

export function urlOf({ child }: HubProcess): string | undefined {
  return child.ready?.[1];
}

/** Two replicas and a worker, on one PostgreSQL and one Redis, with every wire between them in the drill's hands. */
export class Rig {
  readonly adminKey = randomUUID();
  readonly stripe = new StripeFront(() => urlOf(this.anyReplica()));
  replicas!: [HubProcess, HubProcess];
  worker!: HubProcess;
  redis!: Child;
  redisUrl = '';
  private turn = 0;

  constructor(
    readonly postgres: Postgres,
    private readonly folder: string,
    private readonly findings: Findings,
  ) {}

  /** The three processes start at the same moment, on an empty database. */
  async start(): Promise<void> {
    this.writeCatalog(catalogText());
    await this.stripe.open();
    await this.startRedis();
    const serve = ['serve', '--no-worker'];
    this.replicas = [await this.hub('replica-1', serve), await this.hub('replica-2', serve)];
    this.worker = await this.hub('worker', ['worker']);
    await Promise.all([...this.replicas, this.worker].map(({ child }) => child.start()));
  }

  writeCatalog(text: string): void {
    writeFileSync(join(this.folder, 'catalog.yaml'), text);
  }

  /** In turn, as a load balancer that knows which are up. */
  anyReplica(): HubProcess {
    const up = this.replicas.filter(urlOf);
    return up[this.turn++ % up.length] ?? this.replicas[0];
  }

  /** No fault excuses a 500. */
  async send<Body>({ path, method, body, key }: Request, to = this.anyReplica()): Promise<Answer<Body>> {
    try {
      const response = await fetch(`${urlOf(to)}${path}`, {
        method: method ?? (body ? 'POST' : 'GET'),
        headers: { 'x-api-key': key ?? this.adminKey, 'content-type': 'application/json' },
        body: JSON.stringify(body),
        signal: AbortSignal.timeout(ANSWER_TIMEOUT_MS),
      });
      const text = await response.text();
      this.findings.require(response.status !== 500 || path.startsWith('/v1/'), `${path} answered 500`);
      const isJson = response.headers.get('content-type')?.startsWith('application/json');
      return { status: response.status, body: (isJson ? JSON.parse(text) : text) as Body };
    } catch {
      return { status: 0, body: undefined as Body };
    }
  }

  /** For a request that is safe to repeat, and must succeed in the end. */
  async insist<Body>(request: Request, to?: HubProcess): Promise<Body> {
    const { status, body } = await until(`an answer to ${request.path}`, async () => {
      const answer = await this.send<Body>(request, to);
      return answer.status === 0 || answer.status >= 500 ? undefined : answer;
    });
    if (status >= 300) throw new Error(`${request.path} answered ${status}: ${JSON.stringify(body)}`);
    return body;
  }

  command(...args: string[]): Promise<{ ok: boolean; output: string }> {
    return runToEnd([process.execPath, MAIN, ...args], this.folder, this.settings(this.postgres.url));
  }

  async describeRedis(): Promise<string> {
    const { output } = await runToEnd(['redis-server', '--version'], this.folder, {});
    return `Redis ${/v=(\S+)/.exec(output)?.[1]}`;
  }

  private settings(databaseUrl: string): Record<string, string> {
    return {
      PORT: '0',
      DATABASE_URL: databaseUrl,
      REDIS_URL: this.redisUrl,
      ADMIN_API_KEY: this.adminKey,
      PUBLIC_URL: this.stripe.url,
      STRIPE_API_URL: this.stripe.url,
      RATE_LIMITS: `entitlement=${CHECKS_A_MINUTE},usage=1000000000,credits=1000000000,other=1000000000`,
    };
  }

  private async hub(name: string, args: string[]): Promise<HubProcess> {
    const link = await new DatabaseLink(new URL(this.postgres.url), () => child.ready !== undefined).open();
    const child: Child = new Child({
      name,
      folder: this.folder,
      env: this.settings(link.url),
      command: [process.execPath, MAIN, ...args],
      readyLine: /listening on (\S+),|The worker is running/,
      onLine: (line) => {
        if (/^\{"level":"(warn|error)"/.test(line)) appendFileSync(join(this.folder, `${name}.log`), `${line}\n`);
        if (line.startsWith('{"level":"error"')) this.findings.require(false, `${name} logged ${line.slice(0, 900)}`);
      },
      onCrash: (description) => this.findings.require(false, description),
    });
    return { child, link };
  }

  private async startRedis(): Promise<void> {
    const port = await sparePort();
    const password = randomUUID();
    this.redisUrl = `redis://:${password}@127.0.0.1:${port}`;
    this.redis = new Child({
      name: 'redis-server',
      folder: this.folder,
      readyLine: /ready to accept connections/i,
      command: ['redis-server', '--bind', '127.0.0.1', '--port', String(port), '--save', '', '--requirepass', password],
      onCrash: (description) => this.findings.require(false, description),
    });
    await this.redis.start();
  }
}
