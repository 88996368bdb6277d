import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { notFound, Refusal } from '../errors.js';
import { isUuid } from './fields.js';

interface AnyCaller {
  /** A key's id, or the hub's id of a user. */
  id: string;
  name: string;
  isAdmin: boolean;
  /** The products that it may speak for, or `null` for all. */
  products: readonly string[] | null;
  /** The default of `allowDebt` in its reports. */
  allowDebt: boolean;
}

export interface KeyCaller extends AnyCaller {
  kind: 'key';
}

export interface BrowserCaller extends AnyCaller {
  kind: 'browser';
  /** Null with a browser token that was minted for an organisation alone. */
  user: { email: string | null; externalId: string | null } | null;
  /** The address that the sign-in vouches for. It differs from the stored one if another user has it. */
  verifiedEmail?: string;
  /** The account that its browser token was minted for. */
  orgId?: string;
  /** The way back to the product that minted its browser token. */
  returnUrl?: string;
}

/** Whoever sent the request. */
export type Caller = KeyCaller | BrowserCaller;

/** Whom a request is about, in the request's words. */
export interface SubjectName {
  email?: string;
  /** The sign-in provider's `sub`, which the API calls `userId`. */
  externalId?: string;
  /** That the sign-in provider vouches for the email and the `externalId`, and not a key. */
  isSignedIn?: boolean;
  /** An organisation's id, or "personal". */
  orgId?: string;
}

/** Whom a request is about, as stored. */
export interface Subject {
  accountId: string;
  /** Null when a key names only an organisation. */
  userId: string | null;
  /** The user's place in the organisation. Null on a personal account, and without a user. */
  membership: { role: string; permissions: string[] } | null;
}

/** What the guard has established about a request. A part is there if the route's declaration asks for it. */
export interface RouteCall<Input = unknown> {
  caller: Caller;
  /** The parsed body, or the parsed query of a route without a body. */
  input: Input;
  /** For the audit log. An operators' route sets it when it finds the account through a row that the request names. */
  affectedAccountId?: string;
  subjectName: SubjectName;
  subject: Subject;
  /** When the caller must have an answer or a 503, on the `performance.now()` scale. */
  deadlineMs: number;
}

declare module 'fastify' {
  interface FastifyRequest {
    call: Partial<RouteCall> | null;
    /** The body of a route that declares `rawInput`, unless it is empty. */
    rawBody?: Buffer;
  }
}

export const Call = createParamDecorator(
  (_: unknown, context: ExecutionContext) => context.switchToHttp().getRequest<FastifyRequest>().call,
);

/** For `@Param('id', idOf('key'))`: a malformed id is a 404, like one that does not exist. */
export function idOf(what: string): { transform(value: string): string } {
  return {
    transform(value) {
      if (!isUuid(value)) throw notFound(what);
      return value.toLowerCase();
    },
  };
}

export function speaksFor(caller: Caller, product: string): boolean {
  return caller.products === null || caller.products.includes(product);
}

export function requireProduct(caller: Caller, product: string): void {
  if (!speaksFor(caller, product))
    throw new Refusal('forbidden', `This key does not work for the product "${product}".`, { product });
}
