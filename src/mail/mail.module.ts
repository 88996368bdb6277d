import { Module } from '@nestjs/common';
import { CatalogModule } from '../catalog/catalog.module.js';
import { EventsModule } from '../events/events.module.js';
import { OrgsModule } from '../orgs/orgs.module.js';
import { EventMail } from './event-mail.js';
import { InvitationMail } from './invitation-mail.js';
import { MailWorker } from './mail.worker.js';
import { Mailer } from './mailer.js';
import { Smtp } from './smtp.js';

@Module({
  imports: [CatalogModule, EventsModule, OrgsModule],
  providers: [Mailer, EventMail, InvitationMail, Smtp, MailWorker],
  exports: [Mailer],
})
export class MailModule {}
