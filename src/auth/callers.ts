import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { Config } from '../platform/config/config.js';
import { Refusal } from '../platform/errors.js';
import type { Caller } from '../platform/http/call.js';
import { ApiKeys } from './api-keys.js';
import { isForOtherMode, keyPrefix } from './key-secrets.js';

/** Tells who sent a request. */
@Injectable()
export class Callers {
  constructor(
    private readonly keys: ApiKeys,
    private readonly config: Config,
  ) {}

  async identify({ headers }: FastifyRequest, deadlineMs: number): Promise<Caller> {
    const secret = headers['x-api-key']?.toString() || /^bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1];
    if (!secret) throw new Refusal('unauthorized', 'Send an API key in the X-API-Key header.');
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
}
