import { hash, randomBytes } from 'node:crypto';
import type { Mode } from '../platform/config/config.js';

export function keyPrefix(mode: Mode): string {
  return mode === 'live' ? 'bh_live_' : 'bh_test_';
}

export function newSecret(mode: Mode): string {
  return keyPrefix(mode) + randomBytes(24).toString('hex');
}

/** Whether the prefix marks the key for the other kind of hub. An adopted key may have no prefix at all. */
export function isForOtherMode(secret: string, mode: Mode): boolean {
  return secret.startsWith(keyPrefix(mode === 'live' ? 'test' : 'live'));
}

/** A key is long and random, so unlike a password it needs no slow hash. */
export function hashOf(secret: string): string {
  return hash('sha256', secret);
}

/** Enough to recognise a key by, and far too little to guess it from. */
export function hintOf(secret: string): string {
  return `${/^bh_(test|live)_/.exec(secret)?.[0] ?? ''}…${secret.slice(-4)}`;
}
