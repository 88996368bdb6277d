import { Injectable } from '@nestjs/common';
import { Subjects } from '../accounts/subjects.js';
import type { User } from '../generated/prisma/client.js';
import { Database } from '../platform/database/database.js';
import { Refusal } from '../platform/errors.js';
import type { BrowserCaller, SubjectName } from '../platform/http/call.js';
import { ApiKeys } from './api-keys.js';
import { BrowserTokens } from './browser-tokens.js';
import { SignIn } from './sign-in/sign-in.js';

/** Callers that act only as themselves. What they may do is read anew for each request. */
@Injectable()
export class BrowserCallers {
  constructor(
    private readonly signIn: SignIn,
    private readonly tokens: BrowserTokens,
    private readonly keys: ApiKeys,
    private readonly subjects: Subjects,
    private readonly database: Database,
  ) {}

  async bySignIn(credential: string, deadlineMs: number): Promise<BrowserCaller> {
    const signedIn = await this.signIn.userOf(credential);
    const { userId } = await this.subjects.resolve({ ...signedIn, isSignedIn: true }, deadlineMs);
    const user = await this.userOf(userId);
    return { ...asUser(user), isAdmin: user.isAdmin, products: null, verifiedEmail: signedIn.email };
  }

  /** Any key may mint a token for an admin user, so a token is never an operator's. */
  async byToken(token: string): Promise<BrowserCaller> {
    const { keyId, userId, orgId, returnUrl } = await this.tokens.read(token);
    const key = await this.keys.findLive(keyId);
    if (!key) throw new Refusal('unauthorized', 'The key that minted this browser token no longer works.');
    const rights = { isAdmin: false, products: key.products, orgId, returnUrl };
    if (userId) return { ...asUser(await this.userOf(userId)), ...rights };
    return { kind: 'browser', id: keyId, name: key.name, allowDebt: false, user: null, ...rights };
  }

  private async userOf(id: string | null): Promise<User> {
    const user = id === null ? null : await this.database.prisma.user.findUnique({ where: { id } });
    if (!user || (user.email ?? user.externalId) === null)
      throw new Refusal('unauthorized', 'This user no longer exists.');
    return user;
  }
}

function asUser({ id, email, externalId }: User): Omit<BrowserCaller, 'isAdmin' | 'products'> {
  return { kind: 'browser', id, name: email ?? externalId ?? id, allowDebt: false, user: { email, externalId } };
}

/** The name by which a browser's subject is found. It is refused if it names anyone else. */
export function ownName({ user, orgId, verifiedEmail }: BrowserCaller, named: SubjectName): SubjectName {
  const isOwn =
    (named.externalId === undefined || named.externalId === user?.externalId) &&
    (named.email === undefined || named.email === user?.email || named.email === verifiedEmail) &&
    (user !== null || named.orgId === undefined || named.orgId === orgId);
  if (!isOwn) throw new Refusal('forbidden', 'A browser may name only its own user.');
  const account = { orgId: named.orgId ?? orgId };
  return user?.externalId
    ? { ...account, externalId: user.externalId }
    : { ...account, email: user?.email ?? undefined };
}
