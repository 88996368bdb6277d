import { defaults, unseal } from 'iron-webcrypto';
import { z } from 'zod';
import { invalidToken } from './token-verifier.js';

// It also holds a refresh token. That works once, so using it would sign the user out of the product.
const session = z.object({
  accessToken: z.string(),
  user: z.object({ id: z.string(), email: z.string().nullish(), emailVerified: z.boolean().nullish() }),
});

export function isSealed(credential: string): boolean {
  return credential.startsWith('Fe26.2*');
}

export async function unsealSession(sealed: string, password: string | undefined): Promise<z.output<typeof session>> {
  if (!password) throw invalidToken('the cookie is sealed, and WORKOS_COOKIE_PASSWORD is not set');
  const content = await unseal(sealed.replace(/~\d$/, ''), { 1: password }, defaults).catch(() => undefined);
  const opened = session.safeParse(content).data;
  if (!opened) throw invalidToken('the cookie cannot be unsealed');
  return opened;
}
