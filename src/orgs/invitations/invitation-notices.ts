import { Injectable } from '@nestjs/common';
import type { Transaction } from '../../platform/database/database.js';

export interface InvitationNotice {
  email: string;
  orgName: string;
  roleName: string;
  inviterEmail: string | null;
  /** It holds the token. */
  url: string;
  expiresAt: Date;
}

/** Runs in the transaction that stores the invitation. */
type NoticeSender = (tx: Transaction, notice: InvitationNotice) => Promise<void>;

/** How an invitation reaches its address. An event cannot carry it, because webhooks would then learn the token. */
@Injectable()
export class InvitationNotices {
  private readonly senders: NoticeSender[] = [];

  register(sender: NoticeSender): void {
    this.senders.push(sender);
  }

  async send(tx: Transaction, notice: InvitationNotice): Promise<void> {
    for (const sender of this.senders) await sender(tx, notice);
  }
}
