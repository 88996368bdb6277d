import { randomBytes } from 'node:crypto';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { jwtVerify, SignJWT } from 'jose';
import { SECOND_MS } from '../platform/clock.js';
import { Database } from '../platform/database/database.js';
import { fixedValue } from '../platform/database/stored-values.js';
import { Refusal } from '../platform/errors.js';

const PREFIX = 'bht_';
const LIFE_SECONDS = 15 * 60;

interface TokenGrant {
  /** The key that minted it. The token has that key's products, and ends with it. */
  keyId: string;
  /** The hub's id of the user. Null on a token that may only read one organisation. */
  userId: string | null;
  /** The account that applies when a call names none. */
  orgId?: string;
  /** It is signed with the rest, so that nobody can point the billing page's way back at another site. */
  returnUrl?: string;
}

/** The hub's own short-lived tokens. Their secret is in the database, so they work on every replica. */
@Injectable()
export class BrowserTokens implements OnModuleInit {
  private secret = Buffer.alloc(0);

  constructor(private readonly database: Database) {}

  async onModuleInit(): Promise<void> {
    const stored = await fixedValue(this.database, 'browser_token_secret', randomBytes(32).toString('hex'));
    this.secret = Buffer.from(stored, 'hex');
  }

  recognises(credential: string): boolean {
    return credential.startsWith(PREFIX);
  }

  async mint(grant: TokenGrant): Promise<{ token: string; expiresAtMs: number }> {
    const expiry = Math.floor(Date.now() / SECOND_MS) + LIFE_SECONDS;
    const jwt = new SignJWT({ ...grant }).setProtectedHeader({ alg: 'HS256' }).setExpirationTime(expiry);
    return { token: PREFIX + (await jwt.sign(this.secret)), expiresAtMs: expiry * SECOND_MS };
  }

  async read(token: string): Promise<TokenGrant> {
    try {
      return (await jwtVerify<TokenGrant>(token.slice(PREFIX.length), this.secret, { algorithms: ['HS256'] })).payload;
    } catch {
      throw new Refusal('unauthorized', 'The browser token has expired, or is not from this hub.');
    }
  }
}
