import { isRefusal } from '#client/errors.js';
import type { AdminRoutes } from '#client/generated/admin.js';
import { callWith, type Call } from '../shared/hub.js';
import { queriesOf, queryClient } from '../shared/queries.js';
import { keyHeaders } from './admin-key.js';

export const SESSION = 'GET /api/admin/session';
export const PAGE_SIZE = 25;
/** For work that goes through every account. */
export const PATIENCE_MS = 15 * 60_000;
/** For a list whose rows a worker changes. One that could not be read keeps its error in view instead. */
export const FOLLOWED = {
  refetchInterval: ({ state }: { state: { data: unknown } }): number | false => !!state.data && 2000,
};

const send = callWith<AdminRoutes>(keyHeaders);

export function isShutOut(error: unknown): boolean {
  return isRefusal(error, 'unauthorized') || isRefusal(error, 'forbidden');
}

export const call: Call<AdminRoutes> = (route, input, timeoutMs) =>
  send(route, input, timeoutMs).catch((error: unknown) => {
    // The key may have been revoked, or the user demoted.
    if (isShutOut(error) && route !== SESSION) void queryClient.invalidateQueries({ queryKey: [SESSION] });
    throw error;
  });

export const { useAnswer, usePages } = queriesOf(call);
