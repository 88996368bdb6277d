import { Button, Group } from '@mantine/core';
import type { ReactNode } from 'react';
import type { AuditEntry } from '#client/generated/admin.js';
import { formatTime } from '../../shared/format.js';
import { Empty } from '../../shared/states.js';
import { PAGE_SIZE, usePages } from '../api.js';
import { PagedTable } from '../parts/data-table.js';
import { Field, startOf } from '../parts/fields.js';
import { useFilters } from '../parts/filters.js';
import { Page, Sheet } from '../parts/page.js';
import { Facts, Id, Json, Status, To } from '../parts/text.js';

/** By method and path, without `/api/admin` and the ids. Any other action shows as it was recorded. */
const ACTIONS: Record<string, string> = {
  'POST /credits': 'Grant or correct credits',
  'POST /refunds': 'Refund a deposit',
  'PUT /overrides': 'Set or remove a custom deal',
  'POST /subscriptions': 'Give a plan',
  'POST /subscriptions/cancel': 'Cancel a plan',
  'DELETE /subscriptions': 'End a plan',
  'POST /catalog/migrate': 'Move subscribers',
  'PATCH /customers': 'Change a user',
  'POST /customers/sync': 'Sync with Stripe',
  'POST /customers/erase': 'Erase a customer',
  'POST /orgs/members': 'Add a member',
  'POST /keys': 'Create a key',
  'POST /keys/rotate': 'Rotate a key',
  'DELETE /keys': 'Revoke a key',
  'POST /stripe-events/retry': 'Retry a Stripe event',
  'POST /webhook-endpoints': 'Add an endpoint',
  'PATCH /webhook-endpoints': 'Change an endpoint',
  'DELETE /webhook-endpoints': 'Delete an endpoint',
  'POST /webhook-endpoints/rotate': 'Rotate an endpoint’s secret',
  'POST /webhook-endpoints/test': 'Send a test event',
  'POST /webhook-endpoints/replay': 'Replay events',
  'POST /webhook-endpoints/deliveries/retry': 'Retry a delivery',
};

export function AuditView(): ReactNode {
  const [{ account, actor, from, to }, filter] = useFilters();
  const query = { accountId: account, actorId: actor, from: startOf(from), to: startOf(to), limit: PAGE_SIZE };
  const isFiltered = !!(account ?? actor ?? from ?? to);
  return (
    <Page title="Audit log" description="Every write by an operator, from this console, the API or the command line.">
      <Sheet>
        <Group gap="xs" align="flex-end">
          <Field type="date" label="From" value={from ?? ''} onChange={(day) => filter({ from: day })} />
          <Field type="date" label="Before" value={to ?? ''} onChange={(day) => filter({ to: day })} />
          {Object.entries({ account, actor }).map(
            ([name, id]) =>
              id && (
                <Button
                  key={name}
                  variant="light"
                  aria-label={`One ${name} only. Show all`}
                  onClick={() => filter({ [name]: '' })}
                >
                  One {name} ×
                </Button>
              ),
          )}
        </Group>
        <PagedTable
          label="Audit log"
          pages={usePages('GET /api/admin/audit', query)}
          empty={<Empty title={isFiltered ? 'No entry matches' : 'No operator has changed anything yet'} />}
          columns={[
            { title: 'Action', cell: (entry) => <Action entry={entry} /> },
            {
              title: 'Actor',
              cell: ({ actor: { id, name } }) => (id ? <To href={`/audit?actor=${id}`}>{name}</To> : name),
            },
            {
              title: 'Account',
              kind: 'time',
              cell: ({ accountId }) =>
                accountId && (
                  <To href={`/customers/${accountId}`}>
                    <Id>{accountId.slice(0, 8)}</Id>
                  </To>
                ),
            },
            { title: 'Outcome', cell: ({ status }) => <Status of={outcomeOf(status)} /> },
            { title: 'Time', kind: 'figure', cell: ({ createdAt }) => formatTime(createdAt) },
          ]}
        />
      </Sheet>
    </Page>
  );
}

function outcomeOf(status: number | null): string {
  if (status === null) return 'unfinished';
  return status < 400 ? 'done' : status < 500 ? 'refused' : 'failed';
}

function Action({ entry: { action, targetId, status, input } }: { entry: AuditEntry }): ReactNode {
  return (
    <details className="more">
      <summary>{ACTIONS[action.replace(/\/api\/admin|\/[\da-f-]{36}|\/evt_[\w-]+/gi, '')] ?? action}</summary>
      <div className="well">
        <Facts
          layout="stacked"
          of={[
            ['Request', <Id>{action}</Id>],
            ['HTTP status', status],
            ['Target', targetId && <Id>{targetId}</Id>],
            ['Input', Object.keys(input).length > 0 && <Json of={input} />],
          ]}
        />
      </div>
    </details>
  );
}
