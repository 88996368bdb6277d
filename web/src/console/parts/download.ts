import { HUB_URL } from '../../shared/hub.js';
import { Explanation } from '../../shared/states.js';
import { keyHeaders } from '../admin-key.js';

/** A link could carry the key only in its address. So the page fetches the file, and saves it once it is whole. */
export async function download(path: string, fileName: string): Promise<string> {
  const headers = keyHeaders();
  const credentials = Object.keys(headers).length > 0 ? 'omit' : 'same-origin';
  const brokeOff = (): never => {
    throw new Explanation('The download broke off, and nothing was saved. Try again.');
  };
  const response = await fetch(HUB_URL + path, { headers, credentials, redirect: 'error' }).catch(brokeOff);
  if (!response.ok) {
    const { message } = (await response.json().catch(brokeOff)) as { message: string };
    throw new Explanation(message);
  }
  const href = URL.createObjectURL(await response.blob().catch(brokeOff));
  Object.assign(document.createElement('a'), { href, download: fileName }).click();
  // The browser reads the file after the click has returned.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  return `Downloaded ${fileName}.`;
}
