import { isRefusal } from '../errors.js';
import { connect, type Send } from '../transport.js';

/** A browser token as `POST /tokens` answers it, or any bearer token, such as a sign-in provider's. */
export type GetToken = () => Promise<string | { token: string; expiresAt?: string }>;

const RENEW_EARLY_MS = 60_000;
/** A bare token has no known end, so its source is asked again soon. */
const BARE_TOKEN_LIFE_MS = 30_000;

/** Calls the hub as the page's user: with a token that is renewed by itself, or else with the cookie. */
export function browserSend(baseUrl: string, getToken?: GetToken): Send {
  if (!getToken) return connect({ baseUrl, credentials: 'include', headers: () => ({}) });
  let held: { token: Promise<string>; renewAtMs: number } | undefined;

  const renew = (): Promise<string> => {
    const fresh = {
      renewAtMs: Infinity,
      token: getToken().then((given) => {
        const { token, expiresAt } = typeof given === 'string' ? { token: given, expiresAt: undefined } : given;
        if (/^bh_(test|live)_/.test(token)) throw new Error('getToken gave an API key, which must stay on the server.');
        fresh.renewAtMs = Math.max(
          Date.now() + BARE_TOKEN_LIFE_MS,
          expiresAt ? Date.parse(expiresAt) - RENEW_EARLY_MS : 0,
        );
        return token;
      }),
    };
    fresh.token.catch(() => (fresh.renewAtMs = 0));
    return (held = fresh).token;
  };
  const token = (): Promise<string> => (held && Date.now() < held.renewAtMs ? held.token : renew());
  const send = connect({
    baseUrl,
    credentials: 'omit',
    headers: async () => ({ authorization: `Bearer ${await token()}` }),
  });

  return async (route, input, timeoutMs) => {
    const used = token();
    try {
      return await send(route, input, timeoutMs);
    } catch (error) {
      if (!isRefusal(error, 'unauthorized')) throw error;
      // Of the calls that failed with one token, only the first asks for another.
      if (held?.token === used) held = undefined;
      return send(route, input, timeoutMs);
    }
  };
}
