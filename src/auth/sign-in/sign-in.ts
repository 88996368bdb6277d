import { Injectable } from '@nestjs/common';
import { Config } from '../../platform/config/config.js';
import { Addresses } from '../../platform/http/addresses.js';
import { normalizeEmail, text } from '../../platform/http/fields.js';
import { isWebUrl } from '../../platform/origins.js';
import { invalidToken, TokenVerifier } from './token-verifier.js';
import { isSealed, unsealSession } from './workos-cookie.js';

interface SignedInUser {
  externalId: string;
  /** Only if the provider has verified it, since an email leads to the account that has it. */
  email?: string;
}

const subject = text(255);

/** Tells which user a provider's token or cookie stands for. */
@Injectable()
export class SignIn {
  private readonly verifier?: TokenVerifier;

  constructor(
    private readonly config: Config,
    private readonly addresses: Addresses,
  ) {
    const { AUTH_JWKS_URL: jwksUrl, AUTH_ISSUER: issuers, AUTH_AUDIENCE: audiences } = config.settings;
    if (jwksUrl) this.verifier = new TokenVerifier({ jwksUrl, issuers, audiences });
  }

  /** Whether a bearer credential is a provider's, and not an API key. */
  recognises(credential: string): boolean {
    return this.verifier !== undefined && (isSealed(credential) || /^eyJ[\w-]*\.[\w-]*\.[\w-]*$/.test(credential));
  }

  async userOf(credential: string): Promise<SignedInUser> {
    if (!this.verifier) throw invalidToken('AUTH_JWKS_URL is not set');
    const { WORKOS_COOKIE_PASSWORD } = this.config.settings;
    const session = isSealed(credential) ? await unsealSession(credential, WORKOS_COOKIE_PASSWORD) : undefined;
    const claims = await this.verifier.verify(session?.accessToken ?? credential);

    const externalId = subject.safeParse(claims.sub).data;
    if (!externalId) throw invalidToken('it has no usable sub');
    if (session && session.user.id !== claims.sub) throw invalidToken("the cookie's user is not its token's");
    // Clerk names the site that the token was made for. Other providers name a client's id here.
    const party = typeof claims.azp === 'string' ? URL.parse(claims.azp) : null;
    if (party && isWebUrl(party) && !this.addresses.isAllowed(party.href)) {
      throw invalidToken('it was made for a site that ALLOWED_ORIGINS does not list');
    }

    const { email, emailVerified } = session?.user ?? { email: claims.email, emailVerified: claims.email_verified };
    const isVerified = emailVerified === true || emailVerified === 'true';
    return { externalId, email: isVerified && typeof email === 'string' ? normalizeEmail(email) : undefined };
  }
}
