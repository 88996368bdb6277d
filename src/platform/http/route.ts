import { HttpCode, UseInterceptors } from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import { z } from 'zod';
import { AuditInterceptor } from '../audit/audit.interceptor.js';
import type { RateLimitName } from '../config/settings.js';
import type { ErrorCode } from '../errors.js';

/**
 * Who may call a route.
 * - `public`: anyone. The route checks a signature or a secret address itself if it needs to.
 * - `customer`: a key that speaks for a user, or that user.
 * - `backend`: any key.
 * - `admin`: an operator.
 */
export type Access = 'public' | 'customer' | 'backend' | 'admin';

export type Permission =
  'billing:read' | 'billing:manage' | 'org:update' | 'org:delete' | 'members:invite' | 'members:manage';

/** A route's one declaration. The guard enforces it, and the OpenAPI file is made from it. */
export interface RouteSpec {
  access: Access;
  summary: string;
  description?: string;
  /**
   * That the route is about one account. The guard finds the account, creating its user if need be, and checks the
   * permission and the rate limit. With `'named'` it only reads the name, which may be empty, and leaves the rest
   * to the route. Without a permission, any member may call. The limit is `other` unless one is named.
   */
  subject?: 'named' | { permission?: Permission; rateLimit?: RateLimitName };
  /** A route has a body or a query, not both. Without either, it takes no input. */
  body?: z.ZodType;
  query?: z.ZodType;
  /** That the route reads its input itself, as a page or another service's API does. */
  rawInput?: boolean;
  answer?: z.ZodType;
  /** The body of a 202, on a route that may leave its work to the worker. */
  acceptedAnswer?: z.ZodType;
  /** That the answer can be had as CSV too. */
  alsoCsv?: boolean;
  /** 200 if left out. */
  status?: number;
  /** Refusals beyond those that follow from the rest of the declaration. */
  errors?: ErrorCode[];
  /** That an admin key which has called it before may go on doing so while the database is away. */
  outlastsDatabase?: boolean;
  /** Left out of the OpenAPI file, because it is not for programs to call. */
  hidden?: boolean;
}

const specs = new WeakMap<object, RouteSpec>();

export function Route(spec: RouteSpec): MethodDecorator {
  return (target, name, descriptor) => {
    specs.set(descriptor.value as object, spec);
    HttpCode(spec.status ?? 200)(target, name, descriptor);
    if (spec.access === 'admin') UseInterceptors(AuditInterceptor)(target, name, descriptor);
    if (spec.rawInput) RouteConfig({ rawInput: true })(target, name, descriptor);
  };
}

export function specOf(handler: object): RouteSpec | undefined {
  return specs.get(handler);
}

/** Whether the route's body has an `idempotencyKey`, for which the Idempotency-Key header may stand. */
export function takesIdempotencyKey({ body }: RouteSpec): boolean {
  return body instanceof z.ZodObject && 'idempotencyKey' in body.shape;
}
