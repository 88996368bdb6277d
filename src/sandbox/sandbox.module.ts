import { Global, Module } from '@nestjs/common';
import { AuthModule } from '../auth/auth.module.js';
import { StripeConnection } from '../payments/stripe/stripe-connection.js';
import { Clock } from '../platform/clock.js';
import { Config } from '../platform/config/config.js';
import { Database } from '../platform/database/database.js';
import { Addresses } from '../platform/http/addresses.js';
import { StripeApiController } from './api/stripe-api.controller.js';
import { StripeApi } from './api/stripe-api.js';
import { CardController } from './control/card.controller.js';
import { ClockControl, startClock } from './control/clock-control.js';
import { ControlController } from './control/control.controller.js';
import { MailboxController } from './mailbox/mailbox.controller.js';
import { CheckoutPageController } from './pages/checkout-page.controller.js';
import { InvoicePageController } from './pages/invoice-page.controller.js';
import { PortalPageController } from './pages/portal-page.controller.js';
import { SandboxConnection } from './sandbox-connection.js';
import { SandboxStore } from './sandbox-store.js';
import { TimedChanges } from './timed-changes.js';
import { WebhookSender } from './webhook-sender.js';

/** Stands in for Stripe. The rest of the hub sees only the `StripeConnection` that it supplies. */
@Global()
@Module({
  imports: [AuthModule],
  controllers: [
    StripeApiController,
    CheckoutPageController,
    InvoicePageController,
    CardController,
    ControlController,
    MailboxController,
    PortalPageController,
  ],
  providers: [
    // A factory runs before any module's start-up hook, so that none of those reads the clock too early.
    { provide: 'restored clock', useFactory: startClock, inject: [Database, Clock, Config] },
    {
      provide: SandboxConnection,
      useFactory: (database: Database, config: Config, addresses: Addresses) =>
        SandboxConnection.load(database, config, addresses),
      inject: [Database, Config, Addresses],
    },
    { provide: StripeConnection, useExisting: SandboxConnection },
    ...[SandboxStore, StripeApi, ClockControl, TimedChanges, WebhookSender],
  ],
  exports: [StripeConnection],
})
export class SandboxModule {}
