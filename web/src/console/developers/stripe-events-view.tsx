import type { ReactNode } from 'react';
import type { AdminRoutes } from '#client/generated/admin.js';
import { counted, formatTime } from '../../shared/format.js';
import { Empty } from '../../shared/states.js';
import { call, FOLLOWED, PAGE_SIZE, usePages } from '../api.js';
import { PagedTable } from '../parts/data-table.js';
import { Choice } from '../parts/fields.js';
import { useFilters } from '../parts/filters.js';
import { Page, Sheet } from '../parts/page.js';
import { QuickAction } from '../parts/quick-action.js';
import { dotted, Id, Note, Status, To } from '../parts/text.js';

type Filter = AdminRoutes['GET /api/admin/stripe-events']['input']['status'];

const FILTERS: [string, string][] = [
  ['failing', 'Failed or retrying'],
  ['pending', 'Pending'],
  ['synced', 'Synced'],
  ['ignored', 'Ignored'],
  ['all', 'All events'],
];

export function StripeEventsView(): ReactNode {
  const [{ status: shown = 'failing' }, filter] = useFilters();
  const query = { status: shown === 'all' ? undefined : (shown as Filter), limit: PAGE_SIZE };
  const retry = async (id: string): Promise<string> => {
    await call('POST /api/admin/stripe-events/{id}/retry', { id });
    return 'The event is being tried again.';
  };
  return (
    <Page
      title="Stripe events"
      description="Each makes the hub fetch a customer from Stripe again. A retry is harmless."
      actions={<Choice aria-label="Status" of={FILTERS} value={shown} onChange={(status) => filter({ status })} />}
    >
      <Sheet>
        <PagedTable
          label="Stripe events"
          pages={usePages('GET /api/admin/stripe-events', query, FOLLOWED)}
          empty={
            shown === 'failing' ? (
              <Empty title="No event has failed">One that the hub cannot act on shows here, with the reason.</Empty>
            ) : (
              <Empty title="No such events" />
            )
          }
          columns={[
            {
              title: 'Event',
              cell: ({ id, type, status, lastError }) => (
                <>
                  {type}
                  <Note>
                    <Id>{id}</Id>
                    <div>{status !== 'synced' && lastError}</div>
                  </Note>
                </>
              ),
            },
            {
              title: 'Customer',
              cell: ({ customerId }) =>
                customerId && (
                  <To href={`/customers?search=${encodeURIComponent(customerId)}`}>
                    <Id>{customerId}</Id>
                  </To>
                ),
            },
            {
              title: 'Status',
              cell: ({ status, failures, nextAttemptAt }) => (
                <>
                  <Status of={status === 'pending' && failures > 0 ? 'retrying' : status} />
                  {failures > 0 && (
                    <Note>
                      {dotted(counted(failures, 'failure'), nextAttemptAt && `Next ${formatTime(nextAttemptAt)}`)}
                    </Note>
                  )}
                </>
              ),
            },
            { title: 'Received', kind: 'time', cell: ({ receivedAt }) => formatTime(receivedAt) },
            {
              title: 'Actions',
              kind: 'actions',
              cell: ({ id, type, status }) =>
                status !== 'synced' && (
                  <QuickAction size="xs" aria-label={`Retry ${type}`} work={() => retry(id)}>
                    Retry
                  </QuickAction>
                ),
            },
          ]}
        />
      </Sheet>
    </Page>
  );
}
