import type { Command } from 'commander';
import type { KeyIssuer } from '../auth/key-issuer.js';
import { keyRequest, rotationRequest, type IssuedKeyAnswer, type KeyAnswer } from '../auth/keys.dto.js';
import { readCatalogFile } from '../catalog/catalog-file.js';
import type { Hub } from '../hub.js';
import { notFound } from '../platform/errors.js';
import { isUuid } from '../platform/http/fields.js';
import { validate } from '../platform/http/validate.js';
import { audited } from './audited.js';
import { readConfig, withHub } from './with-hub.js';

interface Output {
  json?: boolean;
}

interface CreateOptions extends Output {
  name?: string;
  products?: string[];
  admin?: boolean;
  allowDebt?: boolean;
  key?: string;
}

const JSON_OPTION = ['--json', 'print the result as JSON'] as const;

export function addKeyCommands(program: Command): void {
  const keys = program.command('keys').description('manage API keys');
  keys
    .command('create')
    .description('issue a key, and print its secret this once')
    .option('--name <name>', 'what the key is for; if left out, its products')
    .option('--products <products...>', 'the products that it speaks for, or "*" for all')
    .option('--admin', 'make it work everywhere')
    .option('--allow-debt', 'make allowDebt the default of its reports')
    .option('--key <secret>', 'adopt a secret that callers already use')
    .option(...JSON_OPTION)
    .action(({ json, name, products: lists, ...rest }: CreateOptions) => {
      const products = lists?.flatMap((list) => list.split(',')).filter((product) => product.trim());
      const request = validate(keyRequest, { ...rest, products, name: name ?? products?.join(', ') ?? 'admin' });
      return write(
        'keys create',
        request,
        (issuer) => issuer.issue(request),
        (key) => printIssued(key, json),
      );
    });
  keys
    .command('list')
    .description('list the keys, newest first')
    .option(...JSON_OPTION)
    .action(({ json }: Output) =>
      withIssuer(async (issuer) => {
        const { data } = await issuer.list({ limit: 2 ** 30 });
        console.log(json ? JSON.stringify(data) : data.map(lineOf).join('\n') || 'There are no keys.');
      }),
    );
  keys
    .command('rotate <id>')
    .description('replace a key, with an overlap')
    .option('--overlap-seconds <seconds>', 'how long the old secret still works (default: a day)')
    .option(...JSON_OPTION)
    .action((id: string, { json, ...rest }: Output) => {
      const { overlapSeconds } = validate(rotationRequest, rest);
      return write(
        'keys rotate',
        { id, overlapSeconds },
        (issuer) => issuer.rotate(keyId(id), overlapSeconds),
        (key) => printIssued(key, json),
      );
    });
  keys
    .command('revoke <id>')
    .description('make a key stop working')
    .action((id: string) =>
      write(
        'keys revoke',
        { id },
        (issuer) => issuer.revoke(keyId(id)),
        (key) => console.log(lineOf(key)),
      ),
    );
}

function write<Key>(
  action: string,
  input: object,
  change: (issuer: KeyIssuer) => Promise<Key>,
  print: (key: Key) => void,
): Promise<void> {
  return withIssuer(async (issuer, hub) => print(await audited(hub, action, input, () => change(issuer))));
}

function withIssuer(work: (issuer: KeyIssuer, hub: Hub) => Promise<void>): Promise<void> {
  return withHub(readConfig(), async (hub) => {
    const { Catalogs } = await import('../catalog/catalogs.js');
    const { KeyIssuer } = await import('../auth/key-issuer.js');
    // Keys may be made before the first start, and need the catalog's products.
    if (hub.get(Catalogs).isEmpty) await hub.get(Catalogs).apply(readCatalogFile(hub.config));
    await work(hub.get(KeyIssuer), hub);
  });
}

function keyId(id: string): string {
  if (!isUuid(id)) throw notFound('key');
  return id;
}

function printIssued(issued: IssuedKeyAnswer, json = false): void {
  console.log(json ? JSON.stringify(issued) : `${lineOf(issued)}\nThe secret is shown only this once:\n${issued.key}`);
}

function lineOf({ id, hint, name, admin, products, revokedAt, expiresAt }: KeyAnswer): string {
  const state = revokedAt ? `revoked ${revokedAt}` : expiresAt && `rotated, valid until ${expiresAt}`;
  return [id, hint, JSON.stringify(name), admin ? 'admin' : products.join(','), state].filter(Boolean).join('  ');
}
