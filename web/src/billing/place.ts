// Where the visitor is: ?org=…&product=…#section.
import { useSyncExternalStore, type MouseEvent } from 'react';
import { flushSync } from 'react-dom';
import { checkoutOutcome } from './checkout-notice.js';

export interface Place {
  section: string;
  /** An organisation's id, or "personal". Without it, the token's or the user's default account. */
  org: string | null;
  product: string | null;
}

function subscribe(onChange: () => void): () => void {
  addEventListener('popstate', onChange);
  return () => removeEventListener('popstate', onChange);
}

function placeOf({ hash, searchParams }: URL): Place {
  return { section: hash.slice(1), org: searchParams.get('org') || null, product: searchParams.get('product') };
}

export function usePlace(): Place {
  return placeOf(new URL(useSyncExternalStore(subscribe, () => location.href)));
}

/** The address of this page after a change of place. */
export function urlOf(change: Partial<Place> = {}): string {
  const url = new URL(location.href);
  const { section, ...query } = { ...placeOf(url), ...change };
  url.hash = section;
  url.search = new URLSearchParams(
    Object.entries(query).filter((pair): pair is [string, string] => !!pair[1]),
  ).toString();
  return url.href;
}

export function replacePlace(change: Partial<Place>): void {
  history.replaceState(null, '', urlOf(change));
  dispatchEvent(new PopStateEvent('popstate'));
}

export function goTo(change: Partial<Place>): void {
  history.pushState(null, '', urlOf(change));
  // The warning not to pay again goes along to the account's other views.
  if (change.org || checkoutOutcome.get() !== 'pending') checkoutOutcome.set(null);
  // The view that is left must be gone before anything reloads it: its organisation may be no more.
  flushSync(() => dispatchEvent(new PopStateEvent('popstate')));
  scrollTo(0, 0);
  if (document.activeElement === document.body) document.querySelector('main')?.focus({ preventScroll: true });
}

/** Spread it on a button or an anchor. */
export function linkTo(change: Partial<Place>): { component: 'a'; href: string; onClick: (event: MouseEvent) => void } {
  return {
    component: 'a',
    href: urlOf(change),
    onClick: (event) => {
      if (event.metaKey || event.ctrlKey || event.shiftKey) return;
      event.preventDefault();
      goTo(change);
    },
  };
}
