import { Module, type DynamicModule } from '@nestjs/common';
import { AuthModule } from './auth/auth.module.js';
import { PortalModule } from './checkout/portal/portal.module.js';
import { DepositsModule } from './credits/deposits.module.js';
import { ReloadsModule } from './credits/reloads/reloads.module.js';
import { EntitlementsModule } from './entitlements/entitlements.module.js';
import { InvoicesModule } from './invoices/invoices.module.js';
import { MailModule } from './mail/mail.module.js';
import { MonitoringModule } from './monitoring/monitoring.module.js';
import { OrgsModule } from './orgs/orgs.module.js';
import { StripeConnectionModule } from './payments/stripe/stripe-connection.js';
import { PlatformModule, type Foundation } from './platform/platform.module.js';
import { PortabilityModule } from './portability/portability.module.js';
import { AccountReportsModule } from './reports/accounts/account-reports.module.js';
import { ReportsModule } from './reports/reports.module.js';
import { RetentionModule } from './retention/retention.module.js';
import { ReconciliationModule } from './subscriptions/reconciliation/reconciliation.module.js';
import { SubscriptionsModule } from './subscriptions/subscriptions.module.js';
import { VersionsModule } from './subscriptions/versions/versions.module.js';
import { UsageHistoryModule } from './usage/history/history.module.js';
import { UsageModule } from './usage/usage.module.js';
import { InboundWebhooksModule } from './webhooks/inbound/inbound-webhooks.module.js';
import { OutboundWebhooksModule } from './webhooks/outbound/outbound-webhooks.module.js';

/** The composition root. It alone knows whether Stripe or the sandbox takes the payments. */
@Module({})
export class AppModule {
  static async on(foundation: Foundation): Promise<DynamicModule> {
    const isSandbox = foundation.config.mode === 'sandbox';
    return {
      module: AppModule,
      imports: [
        PlatformModule.on(foundation),
        isSandbox ? (await import('./sandbox/sandbox.module.js')).SandboxModule : StripeConnectionModule,
        AuthModule,
        EntitlementsModule,
        UsageModule,
        UsageHistoryModule,
        DepositsModule,
        ReloadsModule,
        SubscriptionsModule,
        InvoicesModule,
        OrgsModule,
        VersionsModule,
        ReconciliationModule,
        PortalModule,
        InboundWebhooksModule,
        OutboundWebhooksModule,
        ReportsModule,
        AccountReportsModule,
        MailModule,
        MonitoringModule,
        RetentionModule,
        PortabilityModule,
      ],
    };
  }
}
