import * as fs from 'node:fs';
import { dirname, resolve } from 'node:path';
import { Injectable } from '@nestjs/common';
import { Config } from '../platform/config/config.js';
import { SetupError } from '../platform/errors.js';
import { Logger } from '../platform/logger.js';
import { ALL_PRODUCTS } from './api-keys.js';
import { KeyIssuer, type KeyTerms } from './key-issuer.js';
import { isForOtherMode, keyPrefix, newSecret } from './key-secrets.js';

export interface KeyFiles {
  admin?: string;
  product?: string;
}

const ADMIN = { isAdmin: true, products: [], allowDebt: false };
const PRODUCT = { isAdmin: false, products: [ALL_PRODUCTS], allowDebt: false };

/** The keys that exist from the start: the one in ADMIN_API_KEY, and those that the sandbox keeps in files. */
@Injectable()
export class FirstKeys {
  constructor(
    private readonly issuer: KeyIssuer,
    private readonly config: Config,
    private readonly logger: Logger,
  ) {}

  async ensure(): Promise<KeyFiles> {
    const { ADMIN_API_KEY } = this.config.settings;
    if (ADMIN_API_KEY) await this.adoptSetting(ADMIN_API_KEY);
    if (this.config.mode !== 'sandbox') return {};
    return {
      admin: ADMIN_API_KEY ? undefined : await this.keepInFile('admin.key', { name: 'Sandbox admin', ...ADMIN }),
      product: await this.keepInFile('product.key', { name: 'Sandbox products', ...PRODUCT }),
    };
  }

  /** Changing the setting is how an operator replaces a leaked key, so its earlier values stop working. */
  private async adoptSetting(secret: string): Promise<void> {
    const { mode } = this.config;
    if (isForOtherMode(secret, mode)) {
      throw new SetupError(`ADMIN_API_KEY is marked for another kind of hub. Keys here start with ${keyPrefix(mode)}.`);
    }
    const key = await this.issuer.adopt(secret, { name: 'ADMIN_API_KEY', ...ADMIN, origin: 'setting' });
    if (!key.isAdmin) throw new SetupError(`ADMIN_API_KEY is the secret of the product key "${key.name}".`);
    if (key.revokedAt ?? key.expiresAt) {
      this.logger.warn('The key in ADMIN_API_KEY has been revoked or rotated. Give that setting a new value.');
    } else await this.issuer.revokeAll({ origin: 'setting', id: { not: key.id } });
  }

  private async keepInFile(fileName: string, terms: Omit<KeyTerms, 'origin'>): Promise<string> {
    const path = resolve(this.config.settings.DATA_DIR, fileName);
    const key = await this.issuer.adopt(this.readOrCreate(path), { ...terms, origin: 'sandbox' });
    if (!key.revokedAt && !key.expiresAt) return path;
    fs.rmSync(path, { force: true });
    return this.keepInFile(fileName, terms);
  }

  /** The file appears whole or not at all, and of two processes that start together only one makes it. */
  private readOrCreate(path: string): string {
    if (!fs.existsSync(path)) {
      const draft = `${path}.${process.pid}`;
      fs.mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
      fs.writeFileSync(draft, newSecret(this.config.mode), { mode: 0o600, flush: true });
      try {
        fs.linkSync(draft, path);
      } catch {
        // Some file systems have no hard links.
        if (!fs.existsSync(path)) fs.renameSync(draft, path);
      }
      fs.rmSync(draft, { force: true });
    }
    const secret = fs.readFileSync(path, 'utf8').trim();
    if (/^[!-~]{24,255}$/.test(secret)) return secret;
    throw new SetupError(`${path} does not hold a key. Delete it, and the hub makes another.`);
  }
}
