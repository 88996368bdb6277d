import { Injectable } from '@nestjs/common';
import { RateLimiterMemory, RateLimiterRedis, RateLimiterRes } from 'rate-limiter-flexible';
import { Config } from '../platform/config/config.js';
import type { RateLimitName } from '../platform/config/settings.js';
import { Refusal } from '../platform/errors.js';
import type { Subject } from '../platform/http/call.js';
import { OptionalRedis } from '../platform/redis.js';

const WINDOW_SECONDS = 60;

type Limiter = RateLimiterMemory | RateLimiterRedis;

/** Counts in Redis if there is one and it answers, and otherwise in this process. */
@Injectable()
export class RateLimits {
  private readonly limiters = new Map<RateLimitName, Limiter>();

  constructor(
    private readonly config: Config,
    private readonly redis: OptionalRedis,
  ) {}

  /** Usage is counted by account, and all else by user. */
  async spend(name: RateLimitName, { accountId, userId }: Subject): Promise<void> {
    const limits = this.config.settings.RATE_LIMITS;
    if (limits === 'off') return;
    try {
      await this.limiterFor(name, limits[name]).consume(name === 'usage' ? accountId : (userId ?? accountId));
    } catch (refusal) {
      if (!(refusal instanceof RateLimiterRes)) throw refusal;
      const retryAfter = Math.max(1, Math.ceil(refusal.msBeforeNext / 1000));
      const message = `The "${name}" limit of ${limits[name]} requests a minute is used up.`;
      throw new Refusal('rate_limited', message, { retryAfter });
    }
  }

  private limiterFor(name: RateLimitName, points: number): Limiter {
    let limiter = this.limiters.get(name);
    if (!limiter) {
      const options = { points, duration: WINDOW_SECONDS, keyPrefix: `${this.redis.prefix}:rate:${name}` };
      const local = new RateLimiterMemory({ ...options, keyPrefix: '' });
      const storeClient = this.redis.client;
      const shared = { ...options, storeClient, insuranceLimiter: local, rejectIfRedisNotReady: true };
      limiter = storeClient ? new RateLimiterRedis(shared) : local;
      this.limiters.set(name, limiter);
    }
    return limiter;
  }
}
