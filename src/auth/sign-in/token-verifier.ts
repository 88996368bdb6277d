import { decodeProtectedHeader, type JWTPayload } from 'jose';
import { Passport } from 'passport';
import { Strategy, type StrategyOptionsWithoutRequest } from 'passport-jwt';
import { messageOf, Refusal } from '../../platform/errors.js';
import { KeySet } from './key-set.js';

/** Only those with a public key. With a shared secret, anyone who can verify a token could also make one. */
const ALGORITHMS = ['RS256', 'RS384', 'RS512', 'PS256', 'ES256', 'ES384'] as const;
const CLOCK_TOLERANCE_SECONDS = 5;

interface Provider {
  jwksUrl: string;
  issuers: string[];
  /** If empty, any. */
  audiences: string[];
}

/** Checks a token's signature, algorithm, issuer, audience and expiry. */
export class TokenVerifier {
  private readonly passport = new Passport();

  constructor({ jwksUrl, issuers, audiences }: Provider) {
    const keys = new KeySet(jwksUrl);
    const options: StrategyOptionsWithoutRequest = {
      jwtFromRequest: ({ token }: { token: string }) => token,
      // Its types ask for a key as text, but it hands any key on to `jsonwebtoken`.
      secretOrKeyProvider: (_, token: string, done) =>
        void keyOf(keys, token).then((key) => done(null, key as Buffer), done),
      algorithms: [...ALGORITHMS],
      issuer: issuers,
      audience: audiences.length > 0 ? audiences : undefined,
      jsonWebTokenOptions: { clockTolerance: CLOCK_TOLERANCE_SECONDS },
    };
    this.passport.use(new Strategy(options, (claims: JWTPayload, done) => done(null, claims)));
  }

  verify(token: string): Promise<JWTPayload> {
    return new Promise((resolve, reject) => {
      const conclude = (error: unknown, claims?: JWTPayload | false, failure?: unknown): void => {
        const cause = error ?? failure;
        if (!claims) reject(cause instanceof Refusal ? cause : invalidToken(reasonOf(cause)));
        else if (claims.exp === undefined) reject(invalidToken('it has no expiry'));
        else resolve(claims);
      };
      const run = this.passport.authenticate('jwt', { session: false }, conclude) as (...args: unknown[]) => void;
      run({ token }, {}, conclude);
    });
  }
}

async function keyOf(keys: KeySet, token: string): Promise<object> {
  const header = decodeProtectedHeader(token);
  if (!ALGORITHMS.some((known) => known === header.alg)) throw invalidToken('its algorithm is not accepted');
  const key = await keys.keyFor(header);
  if (!key) throw invalidToken('the provider does not have its key');
  return key;
}

/** The library's message goes on to list the accepted values, which is the operator's business. */
function reasonOf(failure: unknown): string {
  return messageOf(failure).split('.')[0] ?? '';
}

export function invalidToken(reason: string): Refusal {
  return new Refusal('unauthorized', `The sign-in is not valid: ${reason}.`);
}
