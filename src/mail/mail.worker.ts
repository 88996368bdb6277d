import { Injectable } from '@nestjs/common';
import type { Mail } from '../generated/prisma/client.js';
import { Clock, MINUTE_MS } from '../platform/clock.js';
import { Config } from '../platform/config/config.js';
import { Database } from '../platform/database/database.js';
import { RowQueues } from '../platform/jobs/row-queues.js';
import { Logger } from '../platform/logger.js';
import { Smtp, type SmtpFailure } from './smtp.js';

/** About two days in all. A warning that comes later is of no use. */
const RETRY_DELAYS_MINUTES = [1, 5, 30, 120, 300, 600, 720, 1080];

/** Hands each queued mail to the SMTP server. */
@Injectable()
export class MailWorker {
  constructor(
    private readonly database: Database,
    private readonly smtp: Smtp,
    private readonly clock: Clock,
    private readonly logger: Logger,
    config: Config,
    queues: RowQueues,
  ) {
    if (config.settings.SMTP_URL) queues.register({ table: 'mails', concurrency: 3, handle: (id) => this.handle(id) });
  }

  private async handle(id: string): Promise<void> {
    const { mail: table } = this.database.prisma;
    const mail = await table.findUnique({ where: { id } });
    if (!mail?.dueAt) return;
    const failure = await this.smtp.send(mail);
    if (failure) await this.postpone(mail, failure);
    else await table.updateMany({ where: { id }, data: { status: 'sent', dueAt: null, lastError: null } });
  }

  private async postpone({ id, kind, failures }: Mail, { reason, isPermanent }: SmtpFailure): Promise<void> {
    const delayMinutes = isPermanent ? undefined : RETRY_DELAYS_MINUTES[failures];
    const dueAt = delayMinutes === undefined ? null : this.clock.after(delayMinutes * MINUTE_MS);
    const fields = { mailId: id, kind, reason };
    if (dueAt) this.logger.warn('A mail failed and will be tried again', { ...fields, dueAt });
    else if (isPermanent) this.logger.warn("A mail's recipient was refused", fields);
    else this.logger.error('A mail failed for the last time', fields);
    await this.database.prisma.mail.updateMany({
      where: { id, status: 'pending' },
      data: { status: dueAt ? 'pending' : 'failed', dueAt, failures: failures + 1, lastError: reason },
    });
  }
}
