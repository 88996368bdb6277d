import { connect } from '#client/transport.js';

/** Every script is served from the hub's /assets, whatever path a proxy puts before that. */
export const HUB_URL = import.meta.url.replace(/\/assets\/[^/]*$/, '');

/** Routes by name, such as "GET /api/orgs/{id}". */
export type RouteTable<Table> = { [Name in keyof Table]: { input: object; output: unknown } };

export type Call<Table extends RouteTable<Table>> = <Name extends keyof Table & string>(
  route: Name,
  input?: Table[Name]['input'],
  timeoutMs?: number,
) => Promise<Table[Name]['output']>;

/** Calls the hub with the given credentials, or with the cookie while `headers` gives none. */
export function callWith<Table extends RouteTable<Table>>(headers: () => Record<string, string>): Call<Table> {
  const send = connect({
    baseUrl: HUB_URL,
    headers,
    fetch: (url, init) =>
      fetch(url, {
        ...init,
        credentials: Object.keys(headers()).length > 0 ? 'omit' : 'same-origin',
        // Under the page's no-referrer, a browser may send "Origin: null", with which the hub refuses a cookie.
        referrerPolicy: 'strict-origin',
      }),
  });
  return send as Call<Table>;
}
