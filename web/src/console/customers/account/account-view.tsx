import { Button, Group, Stack, Tabs } from '@mantine/core';
import type { ReactNode } from 'react';
import type { AccountRecord } from '#client/generated/admin.js';
import { formatDate } from '../../../shared/format.js';
import { call, useAnswer } from '../../api.js';
import { Page, PendingPage, Sheet } from '../../parts/page.js';
import { QuickAction } from '../../parts/quick-action.js';
import { Status } from '../../parts/text.js';
import { Opens } from '../../shell/overlays.js';
import { GrantDialog } from '../actions/credit-dialogs.js';
import { nameOf } from '../name.js';
import { Timeline } from '../timeline/timeline.js';
import { Deposits, Invoices, Members } from './lists.js';
import { CreditsPanel, DealsPanel, DetailsPanel } from './side-panels.js';
import { SubscriptionsPanel } from './subscriptions-panel.js';
import { UsagePanel } from './usage-panel.js';

const PARENT: [string, string] = ['/customers', 'Customers'];

export function AccountView({ id }: { id: string }): ReactNode {
  const query = useAnswer('GET /api/admin/accounts/{id}', { id });
  const account = query.data;
  if (!account) return <PendingPage what="Customer" parent={PARENT} query={query} />;
  return (
    <Page
      title={nameOf(account)}
      parent={PARENT}
      description={
        <Group gap={8}>
          {account.org ? 'Organisation' : 'User'} since {formatDate(account.createdAt)}
          {account.closedAt && `, closed on ${formatDate(account.closedAt)}`}
          {account.user?.admin && <Status of="admin" />}
        </Group>
      }
      actions={<Actions account={account} />}
    >
      <div className="account">
        <Stack gap="lg">
          <SubscriptionsPanel account={account} />
          <UsagePanel account={account} />
        </Stack>
        <Stack gap="lg">
          <CreditsPanel account={account} />
          <DealsPanel account={account} />
          <DetailsPanel account={account} />
        </Stack>
        <History account={account} />
      </div>
    </Page>
  );
}

function Actions({ account }: { account: AccountRecord }): ReactNode {
  const { id, stripe, closedAt } = account;
  const sync = async (): Promise<string> => {
    await call('POST /api/admin/customers/{id}/sync', { id });
    return 'The account is in step with Stripe.';
  };
  return (
    <>
      {stripe?.url && (
        <Button component="a" href={stripe.url} target="_blank" rel="noreferrer" variant="default">
          Open in Stripe
        </Button>
      )}
      {stripe && <QuickAction work={sync}>Sync with Stripe</QuickAction>}
      {!closedAt && (
        <Opens variant="filled" dialog={<GrantDialog account={account} />}>
          Grant credits
        </Opens>
      )}
    </>
  );
}

function History({ account }: { account: AccountRecord }): ReactNode {
  const tabs = Object.entries({
    Timeline: <Timeline accountId={account.id} />,
    Deposits: <Deposits account={account} />,
    Invoices: <Invoices accountId={account.id} />,
    Members: account.org && !account.closedAt && <Members orgId={account.id} />,
  }).filter(([, content]) => content);
  return (
    <Sheet>
      <Tabs defaultValue="Timeline" keepMounted={false} mt={-8}>
        <Tabs.List aria-label="History">
          {tabs.map(([name]) => (
            <Tabs.Tab key={name} value={name} fw={500} px={{ base: 8, sm: 'md' }}>
              {name}
            </Tabs.Tab>
          ))}
        </Tabs.List>
        {tabs.map(([name, content]) => (
          <Tabs.Panel key={name} value={name} pt="md">
            {content}
          </Tabs.Panel>
        ))}
      </Tabs>
    </Sheet>
  );
}
