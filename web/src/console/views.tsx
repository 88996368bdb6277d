import type { ReactNode } from 'react';
import { Route, Switch } from 'wouter';
import { AccountView } from './customers/account/account-view.js';
import { CustomersView } from './customers/customers-view.js';
import { EndpointView } from './developers/endpoint-view.js';
import { KeysView } from './developers/keys-view.js';
import { StripeEventsView } from './developers/stripe-events-view.js';
import { WebhooksView } from './developers/webhooks-view.js';
import { OverviewView } from './overview/overview-view.js';
import { NotFound } from './parts/page.js';
import { PlansView } from './plans/plans-view.js';
import { AuditView } from './records/audit-view.js';
import { ExportsView } from './records/exports-view.js';
import { VerifyView } from './records/verify-view.js';
import { ClockView } from './sandbox/clock-view.js';
import { MailboxView } from './sandbox/mailbox-view.js';
import { useScope } from './scope.js';

export function Views(): ReactNode {
  const isSandbox = useScope().session.mode === 'sandbox';
  return (
    <Switch>
      <Route path="/" component={OverviewView} />
      <Route path="/customers" component={CustomersView} />
      <Route path="/customers/:id">{({ id }) => <AccountView key={id} id={id} />}</Route>
      <Route path="/plans" component={PlansView} />
      <Route path="/keys" component={KeysView} />
      <Route path="/webhooks" component={WebhooksView} />
      <Route path="/webhooks/:id">{({ id }) => <EndpointView key={id} id={id} />}</Route>
      <Route path="/stripe-events" component={StripeEventsView} />
      <Route path="/audit" component={AuditView} />
      <Route path="/verify" component={VerifyView} />
      <Route path="/exports" component={ExportsView} />
      {isSandbox && <Route path="/clock" component={ClockView} />}
      {isSandbox && <Route path="/mailbox" component={MailboxView} />}
      <Route>
        <NotFound what="page" />
      </Route>
    </Switch>
  );
}
