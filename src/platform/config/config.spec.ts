import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { newFolder } from '../../../test/support/process.js';
import { packageFile } from '../package-files.js';
import { Config } from './config.js';
import { readEnvironment } from './env-file.js';
import { SETTING_NAMES } from './settings.js';

describe('settings', () => {
  test.each([
    ['PORT', '65536', 'must be a port number'],
    ['HOST', 'http://localhost', 'must be a host name'],
    ['PUBLIC_URL', 'billing.example.com', 'must be an address that starts with https://'],
    ['DATABASE_URL', 'mysql://localhost/hub', 'must be an address that starts with postgres://'],
    ['DATABASE_URL', 'postgres://hub:pass#word@localhost/hub', 'is not a valid address'],
    ['REDIS_URL', 'redis:6379', 'must be an address that starts with redis://'],
    ['ADMIN_API_KEY', 'short', 'must have at least 24 characters'],
    ['STRIPE_SECRET_KEY', 'pk_test_123', 'must be a secret or restricted key'],
    ['STRIPE_WEBHOOK_SECRET', 'whsec_a,b', 'must start with whsec_'],
    ['STRIPE_API_URL', 'http://localhost/v1', 'must have no path'],
    ['SANDBOX', 'maybe', 'must be true or false'],
    ['RATE_LIMITS', 'usag=5', 'has the unknown limit "usag"; did you mean "usage"?'],
    ['ALLOWED_ORIGINS', 'example.com', 'has "example.com", which is not an origin'],
    ['SMTP_URL', 'smtp.example.com:587', 'must be an address that starts with smtp://'],
    ['MAIL_FROM', 'a@example.com, b@example.com', 'must be one address'],
    ['USAGE_RETENTION_DAYS', '34', 'must be at least 35, because idempotency keys'],
    ['DELIVERY_RETENTION_DAYS', '0', 'must be at least 7, because'],
    ['EVENT_RETENTION_DAYS', '90d', 'must be a whole number of days'],
    ['STRIPE_EVENT_RETENTION_DAYS', '30', 'must be at least 31, because'],
    ['LOG_LEVEL', 'loud', 'must be one of'],
  ])('%s=%s is refused by name', (name, value, cause) => {
    expect(() => new Config({ [name]: value })).toThrow(`${name} ${cause}`);
  });

  test.each([
    ['Billing@example.com', undefined],
    ['Café <Billing@example.com>', 'Café'],
    ['"Example, Inc." <Billing@example.com>', 'Example, Inc.'],
  ])('MAIL_FROM may be %s', (MAIL_FROM, name) => {
    expect(new Config({ MAIL_FROM }).settings.MAIL_FROM).toEqual({ name, address: 'Billing@example.com' });
  });

  test('outside the sandbox, SMTP_URL needs MAIL_FROM', () => {
    const environment = { STRIPE_SECRET_KEY: 'sk_test_a', SMTP_URL: 'smtp://127.0.0.1' };
    expect(() => new Config(environment)).toThrow('MAIL_FROM is required');
  });

  test('an empty setting takes its default', () => {
    expect(new Config({ PORT: ' ', DATABASE_URL: '' }).settings).toEqual(new Config({}).settings);
  });

  test.each([
    [{}, 'sandbox'],
    [{ NODE_ENV: 'production', SANDBOX: 'true' }, 'sandbox'],
    [{ STRIPE_SECRET_KEY: 'sk_test_a' }, 'test'],
    [{ STRIPE_SECRET_KEY: 'rk_live_a' }, 'live'],
  ])('%j means the mode %s', (environment, mode) => {
    expect(new Config(environment).mode).toBe(mode);
  });

  test.each([{ NODE_ENV: 'production' }, { SANDBOX: 'false' }, { SANDBOX: 'true', STRIPE_SECRET_KEY: 'sk_live_a' }])(
    '%j leaves the mode in doubt, and is refused',
    (environment) => expect(() => new Config(environment)).toThrow(/STRIPE_SECRET_KEY/),
  );

  test.each(['.env.example', 'docs/running.md'])('%s names every setting', (name) => {
    const text = readFileSync(packageFile(name), 'utf8');
    expect(SETTING_NAMES.filter((setting) => !new RegExp(`\\b${setting}\\b`).test(text))).toEqual([]);
  });
});

describe('.env', () => {
  const CLEAN = 'CATALOG=été.yaml\nRATE_LIMITS=usage=5\n';

  function read(content) {
    const path = join(newFolder(), '.env');
    writeFileSync(path, content);
    return readEnvironment(path);
  }

  test.each([
    ['a byte-order mark', `\uFEFF${CLEAN}`],
    ['Windows line ends', CLEAN.replaceAll('\n', '\r\n')],
    ['UTF-16, as PowerShell writes it', Buffer.from(`\uFEFF${CLEAN}`, 'utf16le')],
    ['export, spaces, quotes and comments', 'export CATALOG = "été.yaml" # ours\n  RATE_LIMITS=usage=5 # low'],
    ['the settings of other programs', `${CLEAN}POST=1\nREDIS_TTL=5\nDATABASE_USER=a#b\n`],
  ])('is read with %s', (_, content) => {
    expect(read(content)).toMatchObject({ CATALOG: 'été.yaml', RATE_LIMITS: 'usage=5' });
  });

  test.each([
    ['port=4000', 'cannot read the setting "port". Write it as PORT=value.'],
    ['PORT 4000', 'cannot read the setting "PORT"'],
    ['set PORT=4000', 'cannot read the setting "PORT"'],
    ['$env:PORT=4000', 'cannot read the setting "PORT"'],
    ['DATABASE_ULR=postgres://localhost', 'cannot read the setting "DATABASE_ULR". Write it as DATABASE_URL=value.'],
    ['STRIPE_SECRET_KY=sk_live_a', 'cannot read the setting "STRIPE_SECRET_KY"'],
    ['ADMIN_API_KEY=aaaaaaaaaaaaaaaaaaaaaaaa#b', 'ADMIN_API_KEY has a #'],
    ['DATA_DIR=“data”', 'DATA_DIR has a curly or unclosed quote'],
    ['DATA_DIR="data', 'DATA_DIR has a curly or unclosed quote'],
    [Buffer.from('DATA_DIR=données', 'latin1'), 'DATA_DIR is not UTF-8 text'],
  ])('the line %s is refused, not misread', (line, message) => {
    expect(() => read(Buffer.concat([Buffer.from(CLEAN), Buffer.from(line)]))).toThrow(`.env:3: ${message}`);
  });

  test('a # in quotes is part of the value', () => {
    expect(read('CATALOG="a#b.yaml"').CATALOG).toBe('a#b.yaml');
  });

  test('a folder named .env is passed over', () => {
    const path = join(newFolder(), '.env');
    mkdirSync(path);
    expect(readEnvironment(path)).toEqual({ ...process.env });
  });

  test('.env.example is valid with every line switched on', () => {
    const text = readFileSync(packageFile('.env.example'), 'utf8').replace(/^# (?=[A-Z_]+=)/gm, '');
    expect(new Config(read(text)).settings.RATE_LIMITS.entitlement).toBe(600);
  });
});
