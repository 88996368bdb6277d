// The key lasts as long as the tab. The sandbox's mailbox page looks for it under the same name.
const NAME = 'adminKey';

let key: string | null = null;
try {
  key = sessionStorage.getItem(NAME);
} catch {
  // Where a browser refuses storage, the key lasts until the page is left.
}

export function keepKey(next: string | null): void {
  key = next;
  try {
    if (next === null) sessionStorage.removeItem(NAME);
    else sessionStorage.setItem(NAME, next);
  } catch {
    // As above.
  }
}

/** Without a key, the browser sends the cookie of an admin user. */
export function keyHeaders(): Record<string, string> {
  return key ? { 'x-api-key': key } : {};
}
