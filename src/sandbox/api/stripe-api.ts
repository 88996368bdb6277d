import { createHash, timingSafeEqual } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { ApiKeys } from '../../auth/api-keys.js';
import { Database } from '../../platform/database/database.js';
import type { Books } from '../books.js';
import { readFaults, takeApiFault, type ApiFault } from '../control/faults.js';
import { RESOURCES } from '../resources/index.js';
import { SandboxConnection } from '../sandbox-connection.js';
import { SandboxStore } from '../sandbox-store.js';
import { StripeError } from '../stripe-error.js';
import { shown } from '../stripe-object.js';
import type { Endpoint } from './endpoint.js';
import { expand } from './expand.js';
import { replyOnce, type Reply } from './idempotency.js';
import { decodeForm, list, readParams, text } from './params.js';

interface ApiRequest {
  method: string;
  path: string;
  /** The query and the body together. */
  form: string;
  secretKey: string | undefined;
  idempotencyKey: string | undefined;
}

const ROUTES = RESOURCES.flatMap(({ endpoints }) => endpoints).map((endpoint) => ({
  endpoint,
  pattern: new RegExp(`^${endpoint.route.replace(':id', '([^/]+)')}/?$`),
}));

const expansion = z.object({ expand: list(text(200)).default([]) });

/** Answers a request as Stripe's API would. */
@Injectable()
export class StripeApi {
  constructor(
    private readonly store: SandboxStore,
    private readonly connection: SandboxConnection,
    private readonly keys: ApiKeys,
    private readonly database: Database,
  ) {}

  async answer(request: ApiRequest): Promise<Reply | 'dropped'> {
    if (!(await this.accepts(request.secretKey))) {
      const message = "Invalid API Key provided. The sandbox's secret key is the hub's admin key.";
      return replyOf(new StripeError(401, { type: 'invalid_request_error', message }));
    }
    // A request that is refused undoes its transaction, so using up a fault takes one of its own.
    const hasFault = (await readFaults(this.database.prisma)).api.count > 0;
    const fault = hasFault ? await this.store.open(({ tx }) => takeApiFault(tx)) : undefined;
    const reply = await this.act(request, fault).catch((error: unknown) => {
      if (error instanceof StripeError) return replyOf(error);
      throw error;
    });
    if (!fault) return reply;
    return fault.status === undefined ? 'dropped' : replyOf(failure(fault.status));
  }

  private async act(request: ApiRequest, fault: ApiFault | undefined): Promise<Reply> {
    const { method, path, form, idempotencyKey } = request;
    // A 500 comes from inside Stripe, which keeps it under the key. The other failures come before the key is read.
    const isKeptFailure = fault?.status === 500;
    const isActing = fault?.status === undefined || fault.dropReply === true;
    if (fault?.status && !isActing && !isKeptFailure) throw failure(fault.status);

    const { endpoint, id } = routeOf(method, path);
    return this.store.open((books) => {
      const run = async (): Promise<Reply> => {
        const reply = isActing ? await perform(books, endpoint, form, id) : undefined;
        return reply && !isKeptFailure ? reply : replyOf(failure(500));
      };
      if (method !== 'POST' || !idempotencyKey) return run();
      return replyOnce(books, idempotencyKey, `${path}?${form.split('&').sort().join('&')}`, run);
    });
  }

  private async accepts(secretKey: string | undefined): Promise<boolean> {
    if (!secretKey) return false;
    const digest = (secret: string): Buffer => createHash('sha256').update(secret).digest();
    if (timingSafeEqual(digest(secretKey), digest(this.connection.secretKey))) return true;
    return (await this.keys.authenticate(secretKey))?.isAdmin === true;
  }
}

function routeOf(method: string, path: string): { endpoint: Endpoint; id: string } {
  for (const { endpoint, pattern } of ROUTES) {
    const match = pattern.exec(`${method} ${path}`);
    if (match) return { endpoint, id: match[1] ?? '' };
  }
  const message = `Unrecognized request URL (${method}: ${path.slice(0, 200)}). The sandbox has only part of Stripe's API.`;
  throw new StripeError(404, { type: 'invalid_request_error', message });
}

async function perform(books: Books, endpoint: Endpoint, form: string, id: string): Promise<Reply> {
  const { expand: paths, ...params } = decodeForm(form);
  const result = await endpoint.run(books, params, id);
  if (result instanceof StripeError) return replyOf(result);
  await expand(books, result, readParams(expansion, { expand: paths }).expand);
  return { status: 200, body: shown(result) };
}

function failure(status: number): StripeError {
  const message = `The sandbox answers ${status}, as /sandbox/faults asked.`;
  if (status >= 500) return new StripeError(status, { type: 'api_error', message });
  return new StripeError(status, {
    type: 'invalid_request_error',
    message,
    code: status === 429 ? 'rate_limit' : undefined,
  });
}

function replyOf({ status, detail }: StripeError): Reply {
  return { status, body: JSON.stringify({ error: detail }) };
}
