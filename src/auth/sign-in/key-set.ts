import { KeyObject } from 'node:crypto';
import { setTimeout as pause } from 'node:timers/promises';
import { createRemoteJWKSet, errors, type JWSHeaderParameters } from 'jose';
import { MINUTE_MS } from '../../platform/clock.js';
import { Unavailable } from '../../platform/errors.js';

/** So made-up key ids cause two fetches a second at most. */
const COOLDOWN_MS = 500;
const FETCH_TIMEOUT_MS = 1200;
/** The longest that a withdrawn key is still trusted. */
const CACHE_MS = 10 * MINUTE_MS;

/** The provider's public keys. An unknown key id fetches them again, which follows a rotation at once. */
export class KeySet {
  private readonly remote: ReturnType<typeof createRemoteJWKSet>;

  constructor(url: string) {
    const options = { cooldownDuration: COOLDOWN_MS, timeoutDuration: FETCH_TIMEOUT_MS, cacheMaxAge: CACHE_MS };
    this.remote = createRemoteJWKSet(new URL(url), options);
  }

  /** Null if the provider has no such key. */
  async keyFor(header: JWSHeaderParameters): Promise<KeyObject | null> {
    const mayMissRotation = this.remote.coolingDown;
    const key = await this.lookUp(header);
    if (key || !mayMissRotation) return key;
    await pause(COOLDOWN_MS + 1);
    return this.lookUp(header);
  }

  private async lookUp(header: JWSHeaderParameters): Promise<KeyObject | null> {
    try {
      return KeyObject.from(await this.remote(header));
    } catch (error) {
      if (error instanceof errors.JWKSNoMatchingKey || error instanceof errors.JWKSMultipleMatchingKeys) return null;
      throw new Unavailable("The sign-in provider's keys (AUTH_JWKS_URL) cannot be read. Try again shortly.", error);
    }
  }
}
