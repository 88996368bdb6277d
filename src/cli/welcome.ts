import { relative, resolve } from 'node:path';
import type { KeyFiles } from '../auth/first-keys.js';
import { Catalogs } from '../catalog/catalogs.js';
import type { Hub } from '../hub.js';
import { MODE_NAMES } from '../platform/database/stored-values.js';
import { Addresses } from '../platform/http/addresses.js';

/** What a start prints: where things are, and a call to try. It never holds a key. */
export function welcome(hub: Hub, keyFiles: KeyFiles, catalogPath: string | undefined): string {
  const { settings, mode } = hub.config;
  const { localUrl, publicUrl } = hub.get(Addresses);
  const otherAdminKey = settings.ADMIN_API_KEY ? 'ADMIN_API_KEY' : 'make one with "billing-hub keys create --admin"';
  const lacksWebhookSecret = mode !== 'sandbox' && settings.STRIPE_WEBHOOK_SECRET.length === 0;
  const facts = {
    'Public address': publicUrl === localUrl ? undefined : publicUrl,
    Console: `${publicUrl}/console`,
    'API reference': `${publicUrl}/docs`,
    Mailbox: mode === 'sandbox' ? `${publicUrl}/sandbox/mailbox` : undefined,
    Catalog: catalogPath ? shortPath(catalogPath) : 'as stored, since there is no catalog.yaml here',
    Database: settings.DATABASE_URL ? 'DATABASE_URL' : `embedded, in ${shortPath(settings.DATA_DIR)}`,
    'Stripe webhooks': lacksWebhookSecret ? 'refused, until STRIPE_WEBHOOK_SECRET is set' : undefined,
    'Admin key': keyFiles.admin ? shortPath(keyFiles.admin) : otherAdminKey,
    'Product key': keyFiles.product && shortPath(keyFiles.product),
  };
  const lines = Object.entries(facts).flatMap(([name, value]) => (value ? `  ${name.padEnd(17)}${value}` : []));
  const [product] = hub.get(Catalogs).current.products.keys();
  if (keyFiles.product && product) {
    const body = JSON.stringify({ userEmail: 'pat@example.com', product });
    lines.push(
      '',
      'Try it:',
      `  curl ${localUrl}/api/billing/entitlement -H "X-API-Key: $(cat ${shellWord(keyFiles.product)})" ` +
        `-H 'Content-Type: application/json' -d '${body}'`,
    );
  }
  return ['', `billing-hub is listening on ${localUrl}, with ${MODE_NAMES[mode]} for payments.`, ...lines, ''].join(
    '\n',
  );
}

function shortPath(path: string): string {
  const inner = relative('.', path);
  return inner.startsWith('..') ? resolve(path) : inner || '.';
}

function shellWord(text: string): string {
  return /^[\w./-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}
