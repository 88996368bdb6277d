import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { isOutage } from '../platform/database/outage.js';
import type { Caller } from '../platform/http/call.js';
import { Callers } from './callers.js';
import { hashOf } from './key-secrets.js';

/** Tells who sent a request. While the database is away, an admin key is whatever it was at its last call here. */
@Injectable()
export class KnownAdmins {
  private readonly byCredential = new Map<string, Caller>();

  constructor(private readonly callers: Callers) {}

  async identify(request: FastifyRequest, deadlineMs: number): Promise<Caller> {
    const { 'x-api-key': key, authorization } = request.headers;
    const credential = hashOf(JSON.stringify([key, authorization]));
    try {
      const caller = await this.callers.identify(request, deadlineMs);
      if (caller.kind === 'key' && caller.isAdmin) this.remember(credential, caller);
      return caller;
    } catch (error) {
      const known = this.byCredential.get(credential);
      if (known && isOutage(error)) return known;
      this.byCredential.delete(credential);
      throw error;
    }
  }

  /** One entry for each key, however its header is spelt. */
  private remember(credential: string, caller: Caller): void {
    for (const [other, { id }] of this.byCredential) if (id === caller.id) this.byCredential.delete(other);
    this.byCredential.set(credential, caller);
  }
}
