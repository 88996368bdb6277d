import type { ReactNode } from 'react';
import type { WebhookEndpoint } from '#client/generated/admin.js';
import { Empty } from '../../shared/states.js';
import { PAGE_SIZE, usePages } from '../api.js';
import { PagedTable } from '../parts/data-table.js';
import { Page, Sheet } from '../parts/page.js';
import { Note, Status, To } from '../parts/text.js';
import { useScope } from '../scope.js';
import { Opens } from '../shell/overlays.js';
import { EndpointDialog } from './endpoint-dialogs.js';

export function WebhooksView(): ReactNode {
  const { productName } = useScope();
  return (
    <Page
      title="Webhooks"
      description="Where the hub posts its events."
      actions={
        <Opens variant="filled" dialog={<EndpointDialog />}>
          Add an endpoint
        </Opens>
      }
    >
      <Sheet>
        <PagedTable
          label="Endpoints"
          pages={usePages('GET /api/admin/webhook-endpoints', { limit: PAGE_SIZE })}
          empty={
            <Empty title="No endpoints yet">Add one, and a product hears of payments, plans and low credits.</Empty>
          }
          columns={[
            {
              title: 'Endpoint',
              cell: ({ id, url, description }) => (
                <>
                  <To href={`/webhooks/${id}`}>{url}</To>
                  <Note>{description}</Note>
                </>
              ),
            },
            { title: 'Events', cell: ({ events }) => events.join(', ') || 'All' },
            { title: 'Products', cell: ({ products }) => products.map(productName).join(', ') || 'All' },
            { title: 'Status', cell: (endpoint) => <EndpointStatus endpoint={endpoint} /> },
          ]}
        />
      </Sheet>
    </Page>
  );
}

export function EndpointStatus({ endpoint: { enabled, failingSince } }: { endpoint: WebhookEndpoint }): ReactNode {
  return <Status of={!enabled ? 'disabled' : failingSince ? 'failing' : 'enabled'} />;
}
