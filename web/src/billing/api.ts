import { isRefusal } from '#client/errors.js';
import type { Routes } from '#client/generated/api.js';
import { callWith, type Call } from '../shared/hub.js';
import { queriesOf } from '../shared/queries.js';
import { Explanation } from '../shared/states.js';
import { recall, remember } from './session.js';
import { signal } from './signal.js';

/** Once set it stays, so that no view goes on as whichever other user a cookie may name. */
export const signedOut = signal(false);

const send = callWith<Routes>((): Record<string, string> => {
  const token = recall('token');
  return token ? { authorization: `Bearer ${token}` } : {};
});

export const call: Call<Routes> = (route, input) =>
  send(route, input).catch((error: unknown) => {
    if (isRefusal(error, 'unauthorized')) {
      signedOut.set(true);
      remember('token', null);
    }
    // An outage's own message speaks to programmers.
    if (isRefusal(error) && error.status >= 500)
      throw new Explanation('Billing is not available right now. Try again in a moment.');
    throw error;
  });

export const { useAnswer, usePages } = queriesOf(call);
