import { generateKeyPairSync, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { sealData } from 'iron-session';
import { SignJWT } from 'jose';

export const ISSUER = 'https://issuer.example.com';
const COOKIE_PASSWORD = 'a password of at least 32 characters';

export function newSigningKey() {
  return { kid: randomUUID(), ...generateKeyPairSync('rsa', { modulusLength: 2048 }) };
}

/** A sign-in provider whose key set is served on loopback. */
export class IdentityProvider {
  keys = [newSigningKey()];
  isAway = false;
  fetches = 0;
  server = createServer((_, response) => {
    this.fetches++;
    if (this.isAway) return response.destroy();
    const keys = this.keys.map(({ kid, publicKey }) => ({ ...publicKey.export({ format: 'jwk' }), kid, use: 'sig' }));
    response.setHeader('content-type', 'application/json').end(JSON.stringify({ keys }));
  });

  static async start() {
    const provider = new IdentityProvider();
    await once(provider.server.listen(0, '127.0.0.1').unref(), 'listening');
    return provider;
  }

  get env() {
    return {
      AUTH_JWKS_URL: `http://127.0.0.1:${this.server.address().port}/jwks`,
      AUTH_ISSUER: `${ISSUER}/,${ISSUER}`,
      WORKOS_COOKIE_PASSWORD: COOKIE_PASSWORD,
    };
  }

  token(claims, { kid, privateKey, alg = 'RS256' } = this.keys.at(-1)) {
    const exp = Math.floor(Date.now() / 1000) + 600;
    return new SignJWT({ iss: ISSUER, exp, ...claims }).setProtectedHeader({ alg, kid }).sign(privateKey);
  }

  /** The value of WorkOS's cookie, sealed by the library that WorkOS uses. */
  async sealed(user, claims = {}, password = COOKIE_PASSWORD) {
    const session = { accessToken: await this.token({ sub: user.id, ...claims }), refreshToken: 'once', user };
    return sealData(session, { password, ttl: 0 });
  }

  /** A client that is signed in as one of the tests' customers, who is given a `userId` if need be. */
  async browserOf({ hub, subject: { userEmail, userId = `user_${userEmail}` } }, claims = {}) {
    return bearer(hub, await this.token({ sub: userId, email: userEmail, email_verified: true, ...claims }));
  }
}

export function bearer(hub, token) {
  return hub.anonymous.with({ authorization: `Bearer ${token}` });
}
