import { Button, Group } from '@mantine/core';
import type { ReactNode } from 'react';
import type { AccountSummary } from '#client/generated/admin.js';
import { formatDate } from '../../shared/format.js';
import { Empty } from '../../shared/states.js';
import { PAGE_SIZE, usePages } from '../api.js';
import { PagedTable } from '../parts/data-table.js';
import { Choice, SearchField } from '../parts/fields.js';
import { useTotals } from '../parts/figures.js';
import { useFilters } from '../parts/filters.js';
import { Page, Sheet } from '../parts/page.js';
import { Note, Status, To } from '../parts/text.js';
import { useScope } from '../scope.js';
import { nameOf } from './name.js';

export function CustomersView(): ReactNode {
  const { catalog } = useScope();
  const { total } = useTotals();
  const [{ search = '', kind, plan, version }, filter] = useFilters();
  const accounts = usePages('GET /api/admin/accounts', {
    search: search.trim() || undefined,
    kind: kind as AccountSummary['kind'] | undefined,
    plan,
    planVersion: version,
    limit: PAGE_SIZE,
  });
  return (
    <Page title="Customers" description="Users and organisations, newest first.">
      <Sheet>
        <Group gap="xs" role="search" className="filters">
          <SearchField
            aria-label="Search customers"
            placeholder="Email, organisation or id"
            value={search}
            onChange={(text) => filter({ search: text })}
          />
          <Choice
            aria-label="Type"
            of={[
              ['', 'Any type'],
              ['user', 'Users'],
              ['org', 'Organisations'],
            ]}
            value={kind ?? ''}
            onChange={(value) => filter({ kind: value })}
          />
          <Choice
            aria-label="Plan"
            of={[['', 'Any plan'], ...catalog.plans.map(({ key, name }): [string, string] => [key, name])]}
            value={plan ?? ''}
            onChange={(value) => filter({ plan: value, version: '' })}
          />
          {version && (
            <Button
              variant="light"
              aria-label={`Version ${version} only. Show all`}
              onClick={() => filter({ version: '' })}
            >
              Version {version} ×
            </Button>
          )}
        </Group>
        <PagedTable
          label="Customers"
          pages={accounts}
          empty={
            search || kind || plan ? (
              <Empty title="No customer matches">
                Search by a part of an email or an organisation’s name, or by a whole id. The plan filter leaves out
                those who only have a default plan.
              </Empty>
            ) : (
              <Empty title="No customers yet">A customer appears when a product first asks about them.</Empty>
            )
          }
          columns={[
            { title: 'Customer', cell: (account) => <Name account={account} /> },
            { title: 'Plan', cell: ({ plans }) => <Plans plans={plans} /> },
            { title: 'Credits', kind: 'figure', cell: ({ balance }) => total(balance) },
            { title: 'Since', kind: 'figure', cell: ({ createdAt }) => formatDate(createdAt) },
          ]}
        />
      </Sheet>
    </Page>
  );
}

function Name({ account }: { account: AccountSummary }): ReactNode {
  return (
    <Group gap="0 8px">
      <To href={`/customers/${account.id}`}>{nameOf(account)}</To>
      {account.kind === 'org' && <Status of="organisation" />}
      {account.closedAt && <Status of="closed" />}
    </Group>
  );
}

function Plans({ plans }: Pick<AccountSummary, 'plans'>): ReactNode {
  const { planName } = useScope();
  if (plans.length === 0) return <Note>None</Note>;
  return plans.map(({ plan, status }, index) => (
    <Group key={index} gap="0 8px">
      {planName(plan)}
      {status !== 'active' && <Status of={status} />}
    </Group>
  ));
}
