// What the page keeps for one tab: through a reload, a checkout, the portal and a sign-in.
type Name = 'token' | 'returnUrl' | 'invitation' | 'wanted' | 'wasSignedIn';

/** Where a browser refuses storage, the page still works until it is left. */
const inMemory = new Map<Name, string | null>();

export function recall(name: Name): string | null {
  try {
    return sessionStorage.getItem(`billing.${name}`);
  } catch {
    return inMemory.get(name) ?? null;
  }
}

export function remember(name: Name, value: string | null): void {
  try {
    if (value === null) sessionStorage.removeItem(`billing.${name}`);
    else sessionStorage.setItem(`billing.${name}`, value);
  } catch {
    inMemory.set(name, value);
  }
}

/** Takes the secrets and the checkout's outcome out of the address, so that neither a bookmark nor a reload has them. */
export function readArrival(): { checkout: string | null } {
  const fragment = new URLSearchParams(location.hash.slice(1));
  const [token, invitation] = [fragment.get('token'), fragment.get('invitation')];
  const url = new URL((token && recall('wanted')) || location.href);
  remember('wanted', null);
  if (token !== null) {
    // Anything else could not be sent in a header.
    remember('token', /^[!-~]+$/.test(token) ? token : null);
    remember('returnUrl', null);
    remember('wasSignedIn', 'true');
  }
  if (invitation) remember('invitation', invitation);
  else if (token === null && url.hash !== '#invitation') remember('invitation', null);

  if (recall('invitation')) url.hash = 'invitation';
  else if (url.hash.includes('=')) url.hash = '';
  // The hub's links name an organisation if they are about one. The user's default account may be another.
  else if (url.hash && !url.searchParams.has('org')) url.searchParams.set('org', 'personal');
  const checkout = url.searchParams.get('checkout');
  url.searchParams.delete('checkout');
  history.replaceState(null, '', url);

  // A link that differs only in its fragment does not load the page again, and nor does going back from a checkout.
  addEventListener('hashchange', () => location.hash.includes('=') && location.reload());
  addEventListener('pageshow', ({ persisted }) => persisted && location.reload());
  return { checkout };
}

/** It never resolves, so the button that led here stays busy until the page is gone. */
export function leaveFor(url: string): Promise<never> {
  location.assign(url);
  return new Promise(() => undefined);
}
