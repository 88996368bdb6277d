import { Stack } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import type { WebhookDelivery, WebhookEndpoint } from '#client/generated/admin.js';
import { counted, formatNumber, formatTime } from '../../shared/format.js';
import { Panel } from '../../shared/panel.js';
import { Empty } from '../../shared/states.js';
import { call, FOLLOWED, PAGE_SIZE, usePages } from '../api.js';
import { PagedTable } from '../parts/data-table.js';
import { Choice } from '../parts/fields.js';
import { QuickAction } from '../parts/quick-action.js';
import { dotted, Id, Note, Status } from '../parts/text.js';

type Filter = WebhookDelivery['status'] | '';

const FILTERS: [Filter, string][] = [
  ['', 'Any status'],
  ['pending', 'Pending or retrying'],
  ['failed', 'Failed'],
  ['succeeded', 'Succeeded'],
];

export function Deliveries({ endpoint }: { endpoint: WebhookEndpoint }): ReactNode {
  const [filter, setFilter] = useState<Filter>('');
  const query = { id: endpoint.id, status: filter || undefined, limit: PAGE_SIZE };
  const retry = async (id: string): Promise<string> => {
    await call('POST /api/admin/webhook-endpoints/deliveries/{id}/retry', { id });
    return 'The delivery is being tried again.';
  };
  return (
    <Panel
      title="Deliveries"
      actions={<Choice aria-label="Status" size="xs" of={FILTERS} value={filter} onChange={setFilter} />}
    >
      <PagedTable
        label="Deliveries"
        pages={usePages('GET /api/admin/webhook-endpoints/{id}/deliveries', query, FOLLOWED)}
        empty={<Empty title={filter ? 'None with this status' : 'No deliveries yet'} />}
        columns={[
          { title: 'Event', cell: (delivery) => <Attempts delivery={delivery} /> },
          {
            title: 'Status',
            kind: 'time',
            cell: ({ status, attempts, nextAttemptAt }) => (
              <>
                <Status of={status === 'pending' && attempts.length > 0 ? 'retrying' : status} />
                {nextAttemptAt && attempts.length > 0 && <Note>Next {formatTime(nextAttemptAt)}</Note>}
              </>
            ),
          },
          { title: 'Created', kind: 'time', cell: ({ createdAt }) => formatTime(createdAt) },
          {
            title: 'Actions',
            kind: 'actions',
            cell: ({ id, type, status }) =>
              endpoint.enabled && (
                <QuickAction
                  size="xs"
                  aria-label={`${status === 'succeeded' ? 'Resend' : 'Retry'} ${type}`}
                  work={() => retry(id)}
                >
                  {status === 'succeeded' ? 'Resend' : 'Retry'}
                </QuickAction>
              ),
          },
        ]}
      />
    </Panel>
  );
}

function Attempts({ delivery: { type, eventId, attempts } }: { delivery: WebhookDelivery }): ReactNode {
  return (
    <details className="more">
      <summary>
        {type} <span>{counted(attempts.length, 'attempt')}</span>
      </summary>
      <Stack gap="xs" className="well">
        <Note>
          Event <Id>{eventId}</Id>
        </Note>
        {attempts.map(({ createdAt, status, durationMs, response, error }, index) => (
          <div key={index}>
            {dotted(status ? `HTTP ${status}` : 'No answer', `${formatNumber(durationMs)} ms`, formatTime(createdAt))}
            <pre className="block">{error ?? response}</pre>
          </div>
        ))}
      </Stack>
    </details>
  );
}
