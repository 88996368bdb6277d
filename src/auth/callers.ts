import { Injectable } from '@nestjs/common';
import { parse as parseCookies } from 'cookie';
import type { FastifyRequest } from 'fastify';
import { Config } from '../platform/config/config.js';
import { Refusal } from '../platform/errors.js';
import { Addresses } from '../platform/http/addresses.js';
import type { Caller } from '../platform/http/call.js';
import { ApiKeys } from './api-keys.js';
import { BrowserCallers } from './browser-callers.js';
import { BrowserTokens } from './browser-tokens.js';
import { isForOtherMode, keyPrefix } from './key-secrets.js';
import { SignIn } from './sign-in/sign-in.js';

/** Tells who sent a request. The first credential decides: X-API-Key, then Authorization, then the cookie. */
@Injectable()
export class Callers {
  constructor(
    private readonly keys: ApiKeys,
    private readonly browsers: BrowserCallers,
    private readonly tokens: BrowserTokens,
    private readonly signIn: SignIn,
    private readonly addresses: Addresses,
    private readonly config: Config,
  ) {}

  identify(request: FastifyRequest, deadlineMs: number): Promise<Caller> {
    const { headers } = request;
    const key = headers['x-api-key']?.toString();
    if (key) return this.byKey(key, deadlineMs);

    const bearer = /^bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1];
    if (bearer) {
      if (this.tokens.recognises(bearer)) return this.browsers.byToken(bearer);
      return this.signIn.recognises(bearer)
        ? this.browsers.bySignIn(bearer, deadlineMs)
        : this.byKey(bearer, deadlineMs);
    }

    const cookie = parseCookies(headers.cookie ?? '')[this.config.settings.AUTH_COOKIE];
    if (!cookie) throw new Refusal('unauthorized', 'Sign in, or send an API key in the X-API-Key header.');
    this.requireOwnWill(request);
    return this.browsers.bySignIn(cookie, deadlineMs);
  }

  private async byKey(secret: string, deadlineMs: number): Promise<Caller> {
    const caller = await this.keys.authenticate(secret, deadlineMs);
    if (caller) return caller;
    const { mode } = this.config;
    throw new Refusal(
      'unauthorized',
      isForOtherMode(secret, mode)
        ? `This key is for another kind of hub. Keys here start with ${keyPrefix(mode)}.`
        : 'The API key is unknown, revoked or past its overlap.',
    );
  }

  /**
   * Any site can make a browser send its cookie, and CORS hides only the reply. A write with neither header comes from
   * a server that passes the cookie on.
   */
  private requireOwnWill({ method, headers: { origin, 'sec-fetch-site': site } }: FastifyRequest): void {
    if (method === 'GET' || method === 'HEAD' || site === 'same-origin') return;
    if (origin === undefined ? site === undefined : this.addresses.isAllowed(origin)) return;
    throw new Refusal('forbidden', 'A write with a cookie must come from an origin that ALLOWED_ORIGINS lists.');
  }
}
