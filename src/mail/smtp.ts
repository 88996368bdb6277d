import { unescape } from 'node:querystring';
import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import type { Transporter } from 'nodemailer';
import { Catalogs } from '../catalog/catalogs.js';
import type { Mail } from '../generated/prisma/client.js';
import { Config } from '../platform/config/config.js';
import { messageOf } from '../platform/errors.js';
import { withoutSecrets } from '../platform/logger.js';
import { oneLine } from './layout.js';

export interface SmtpFailure {
  /** Free of the password. */
  reason: string;
  isPermanent: boolean;
}

const SANDBOX_SENDER = { name: undefined, address: 'billing@sandbox.invalid' };
/** nodemailer would wait ten minutes for a silent server, and a stopping hub with it. */
const TIMEOUTS_MS = { connectionTimeout: 10_000, greetingTimeout: 15_000, socketTimeout: 30_000 };
const LONGEST_REASON = 500;

/** The server that SMTP_URL names. */
@Injectable()
export class Smtp implements OnApplicationShutdown {
  private transport?: Transporter;

  constructor(
    private readonly config: Config,
    private readonly catalogs: Catalogs,
  ) {}

  /** Gives nothing when the server has taken the mail. */
  async send({ id, to, subject, text, html }: Mail): Promise<SmtpFailure | undefined> {
    const { brand } = this.catalogs.current;
    const { name = oneLine(brand.name), address } = this.config.settings.MAIL_FROM ?? SANDBOX_SENDER;
    const url = this.url();
    try {
      const { createTransport } = await import('nodemailer');
      this.transport ??= createTransport(url.href);
      await this.transport.sendMail({
        subject,
        text,
        html,
        from: { name, address },
        to: { name: '', address: to },
        replyTo: brand.supportEmail ?? undefined,
        // The same on every attempt, so that a mailbox can drop a mail that a crash made the hub send twice.
        messageId: `<${id}@${address.slice(address.lastIndexOf('@') + 1)}>`,
        headers: { 'Auto-Submitted': 'auto-generated' },
      });
      return undefined;
    } catch (error) {
      return failureOf(error, unescape(url.password));
    }
  }

  onApplicationShutdown(): void {
    this.transport?.close();
  }

  private url(): URL {
    const url = new URL(this.config.settings.SMTP_URL ?? '');
    for (const [option, timeoutMs] of Object.entries(TIMEOUTS_MS)) {
      if (!url.searchParams.has(option)) url.searchParams.set(option, String(timeoutMs));
    }
    // nodemailer's own log would print the server's replies, which can quote the password.
    url.searchParams.delete('logger');
    return url;
  }
}

function failureOf(error: unknown, password: string): SmtpFailure {
  const { code, command, responseCode = 0, response = '' } = error as Partial<SmtpError>;
  // The reply to a login can quote the password in any encoding, so only its number is kept.
  if (code === 'EAUTH') {
    return { reason: `The server refused the login in SMTP_URL (${responseCode})`, isPermanent: false };
  }
  const message = password ? messageOf(error).replaceAll(password, '[secret]') : messageOf(error);
  // "Log in first" and "relaying denied" answer the recipient too, but it is the hub's setup that they refuse.
  const isAboutSender = responseCode === 530 || /^\d+[ -]5\.7\./.test(response);
  return {
    reason: oneLine(withoutSecrets(message)).slice(0, LONGEST_REASON).toWellFormed(),
    isPermanent: command === 'RCPT TO' && responseCode >= 500 && !isAboutSender,
  };
}

interface SmtpError {
  code: string;
  command: string;
  responseCode: number;
  response: string;
}
