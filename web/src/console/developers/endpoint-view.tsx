import { Group } from '@mantine/core';
import type { ReactNode } from 'react';
import type { WebhookEndpoint } from '#client/generated/admin.js';
import { formatTime } from '../../shared/format.js';
import { Panel } from '../../shared/panel.js';
import { call, FOLLOWED, useAnswer } from '../api.js';
import { Page, PendingPage } from '../parts/page.js';
import { QuickAction } from '../parts/quick-action.js';
import { Facts } from '../parts/text.js';
import { useScope } from '../scope.js';
import { Opens } from '../shell/overlays.js';
import { Deliveries } from './deliveries.js';
import { DeleteEndpointDialog, DisableDialog, EndpointDialog, ReplayDialog } from './endpoint-dialogs.js';
import { RotateDialog } from './secrets.js';
import { EndpointStatus } from './webhooks-view.js';

const PARENT: [string, string] = ['/webhooks', 'Webhooks'];
const REASONS = { operator: 'An operator’s choice', gone: 'It answered 410 Gone', failing: 'It kept failing' };

export function EndpointView({ id }: { id: string }): ReactNode {
  const query = useAnswer('GET /api/admin/webhook-endpoints/{id}', { id }, FOLLOWED);
  const endpoint = query.data;
  if (!endpoint) return <PendingPage what="Endpoint" parent={PARENT} query={query} />;
  const test = async (): Promise<string> => {
    await call('POST /api/admin/webhook-endpoints/{id}/test', { id });
    return 'A test event is on its way.';
  };
  const enable = async (): Promise<string> => {
    await call('PATCH /api/admin/webhook-endpoints/{id}', { id, enabled: true });
    return 'The endpoint is enabled. Replay what it missed.';
  };
  return (
    <Page
      title={endpoint.description ?? 'Endpoint'}
      parent={PARENT}
      description={endpoint.url}
      actions={
        <>
          {endpoint.enabled && <Opens dialog={<ReplayDialog endpoint={endpoint} />}>Replay</Opens>}
          <QuickAction variant="filled" work={endpoint.enabled ? test : enable}>
            {endpoint.enabled ? 'Send a test event' : 'Enable'}
          </QuickAction>
        </>
      }
    >
      <Settings endpoint={endpoint} />
      <Deliveries endpoint={endpoint} />
    </Page>
  );
}

function Settings({ endpoint }: { endpoint: WebhookEndpoint }): ReactNode {
  const { productName } = useScope();
  const { id, enabled, events, products, failingSince, disabledReason } = endpoint;
  const rotate = async (overlapSeconds: string): Promise<string> =>
    (await call('POST /api/admin/webhook-endpoints/{id}/rotate', { id, overlapSeconds })).secret;
  return (
    <Panel title="Settings">
      <Facts
        of={[
          ['Status', <EndpointStatus endpoint={endpoint} />],
          ['Why', disabledReason && REASONS[disabledReason]],
          ['Failing since', failingSince && formatTime(failingSince)],
          ['Events', events.join(', ') || 'All'],
          ['Products', products.map(productName).join(', ') || 'All'],
        ]}
      />
      <Group gap="xs">
        <Opens size="xs" dialog={<EndpointDialog endpoint={endpoint} />}>
          Edit
        </Opens>
        <Opens size="xs" dialog={<RotateDialog title="Rotate the secret" what="signing secret" rotate={rotate} />}>
          Rotate secret
        </Opens>
        {enabled && (
          <Opens size="xs" dialog={<DisableDialog endpoint={endpoint} />}>
            Disable
          </Opens>
        )}
        <Opens size="xs" dialog={<DeleteEndpointDialog endpoint={endpoint} />}>
          Delete
        </Opens>
      </Group>
    </Panel>
  );
}
