import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Catalogs } from '../catalog/catalogs.js';
import type { MailKind } from '../catalog/mail-kinds.js';
import { Clock } from '../platform/clock.js';
import { Config } from '../platform/config/config.js';
import type { Transaction } from '../platform/database/database.js';
import { renderMail, type Letter } from './layout.js';

export interface NewMail extends Letter {
  kind: MailKind;
  /** One normalised address, which need not be a user's. */
  to: string;
}

/** Queues mail in the transaction that causes it, so that none is lost and none tells of what was rolled back. */
@Injectable()
export class Mailer {
  constructor(
    private readonly config: Config,
    private readonly catalogs: Catalogs,
    private readonly clock: Clock,
  ) {}

  /** False when mail has nowhere to go: neither to an SMTP server nor to the sandbox's mailbox. */
  get isOn(): boolean {
    return this.config.mode === 'sandbox' || this.config.settings.SMTP_URL !== undefined;
  }

  /** Leaves out the kinds that the catalog switches off. */
  async queue(tx: Transaction, mails: NewMail[]): Promise<void> {
    if (!this.isOn) return;
    const { brand, mail: switches } = this.catalogs.current;
    const createdAt = this.clock.now();
    const state = this.config.settings.SMTP_URL ? { status: 'pending', dueAt: createdAt } : { status: 'kept' };
    const data = mails
      .filter(({ kind }) => switches[kind] !== false)
      .map(({ kind, to, ...letter }) => ({
        id: randomUUID(),
        kind,
        to,
        ...renderMail(letter, brand),
        ...state,
        createdAt,
      }));
    if (data.length > 0) await tx.mail.createMany({ data });
  }
}
