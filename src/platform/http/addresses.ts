import { Injectable } from '@nestjs/common';
import { Config } from '../config/config.js';
import { invalid } from '../errors.js';
import { isLoopbackUrl, isWebUrl, matchesOrigin } from '../origins.js';

/** Where the hub is, and which other sites it trusts. Read the addresses when needed: `PORT=0` settles them late. */
@Injectable()
export class Addresses {
  private port: number;
  private isListening = false;
  private privateUrl?: string;

  constructor(private readonly config: Config) {
    this.port = config.settings.PORT;
  }

  listeningOn(port: number): void {
    this.port = port;
    this.isListening = true;
  }

  /** For a command that serves only itself. The links that it hands out stay those of the serving hub. */
  listeningPrivatelyOn(port: number): void {
    this.privateUrl = `http://127.0.0.1:${port}`;
  }

  /** Where this machine reaches the hub. */
  get localUrl(): string {
    const { HOST } = this.config.settings;
    if (HOST === '0.0.0.0' || HOST === '::') return `http://127.0.0.1:${this.port}`;
    return `http://${HOST.includes(':') ? `[${HOST}]` : HOST}:${this.port}`;
  }

  /** The base of every link that the hub hands out. */
  get publicUrl(): string {
    return this.config.settings.PUBLIC_URL ?? this.localUrl;
  }

  /** Where this process reaches the hub's routes. A worker serves none, and may run on another machine. */
  get ownUrl(): string {
    return this.privateUrl ?? (this.isListening ? this.localUrl : this.publicUrl);
  }

  isAllowed(address: string): boolean {
    const url = URL.parse(address);
    if (!url || !isWebUrl(url)) return false;
    return (
      url.origin === new URL(this.publicUrl).origin ||
      (this.config.mode === 'sandbox' && isLoopbackUrl(url)) ||
      this.config.settings.ALLOWED_ORIGINS.some((pattern) => matchesOrigin(url, pattern))
    );
  }

  /** Keeps the hub from sending a customer on to a stranger's site. */
  requireAllowed(field: string, address: string | undefined): void {
    if (address === undefined || this.isAllowed(address)) return;
    throw invalid(field, `is on ${URL.parse(address)?.origin}, which ALLOWED_ORIGINS does not list`);
  }
}
