import { MultiSelect } from '@mantine/core';
import { useState, type ReactElement, type ReactNode } from 'react';
import { flushSync } from 'react-dom';
import { useLocation } from 'wouter';
import type { WebhookEndpoint } from '#client/generated/admin.js';
import { counted } from '../../shared/format.js';
import { call, PATIENCE_MS } from '../api.js';
import { Field } from '../parts/fields.js';
import { Note } from '../parts/text.js';
import { useScope } from '../scope.js';
import { ActionDialog } from '../shell/overlays.js';
import { ProductsField } from './products-field.js';
import { SecretDialog } from './secrets.js';

interface Props {
  endpoint: WebhookEndpoint;
}

/** Adds an endpoint, or edits the one that it is given. */
export function EndpointDialog({ endpoint }: Partial<Props>): ReactNode {
  const { eventTypes } = useScope().session;
  const [url, setUrl] = useState(endpoint?.url ?? '');
  const [description, setDescription] = useState(endpoint?.description ?? '');
  const [events, setEvents] = useState(endpoint?.events ?? []);
  const [products, setProducts] = useState(endpoint?.products ?? []);
  const groups = eventTypes.map((type) => type.replace(/\..*/, '.*'));
  const save = async (): Promise<string | ReactElement> => {
    const fields = { url: url.trim(), description: description.trim() || null, events, products };
    if (endpoint) {
      await call('PATCH /api/admin/webhook-endpoints/{id}', { id: endpoint.id, ...fields });
      return 'The endpoint is saved.';
    }
    const { secret } = await call('POST /api/admin/webhook-endpoints', fields);
    return <SecretDialog what="signing secret" secret={secret} />;
  };
  return (
    <ActionDialog
      title={endpoint ? 'Edit the endpoint' : 'Add an endpoint'}
      confirmLabel={endpoint ? 'Save' : 'Add'}
      onConfirm={save}
    >
      <Field type="url" label="URL" placeholder="https://" required data-autofocus value={url} onChange={setUrl} />
      {/* The hub can change a description, but not remove one. */}
      <Field
        label="Description"
        placeholder="Whose it is"
        required={!!endpoint?.description}
        value={description}
        onChange={setDescription}
      />
      <MultiSelect
        label="Events"
        description="All, if you choose none."
        searchable
        hidePickedOptions
        data={[...new Set([...groups, ...eventTypes, ...events])].sort()}
        value={events}
        onChange={setEvents}
      />
      <ProductsField description="All, if you choose none." value={products} onChange={setProducts} />
    </ActionDialog>
  );
}

export function ReplayDialog({ endpoint: { id, failingSince } }: Props): ReactNode {
  const { now } = useScope().session;
  const [since, setSince] = useState(failingSince?.slice(0, 16) ?? `${now.slice(0, 10)}T00:00`);
  const replay = async (): Promise<string> => {
    const { queued } = await call(
      'POST /api/admin/webhook-endpoints/{id}/replay',
      { id, since: `${since}:00Z` },
      PATIENCE_MS,
    );
    return `Queued ${counted(queued, 'event')}.`;
  };
  return (
    <ActionDialog title="Replay events" confirmLabel="Replay" onConfirm={replay}>
      <Note>Every matching event since then is sent again, also those that arrived before.</Note>
      <Field type="datetime-local" label="Since, in UTC" required data-autofocus value={since} onChange={setSince} />
    </ActionDialog>
  );
}

export function DisableDialog({ endpoint: { id } }: Props): ReactNode {
  const disable = async (): Promise<string> => {
    await call('PATCH /api/admin/webhook-endpoints/{id}', { id, enabled: false });
    return 'The endpoint is disabled.';
  };
  return (
    <ActionDialog title="Disable the endpoint" confirmLabel="Disable" isDangerous onConfirm={disable}>
      <Note>
        Its pending deliveries fail, and it gets no new ones. After enabling it, you can replay what it missed.
      </Note>
    </ActionDialog>
  );
}

export function DeleteEndpointDialog({ endpoint: { id, url } }: Props): ReactNode {
  const [, navigate] = useLocation();
  const remove = async (): Promise<string> => {
    await call('DELETE /api/admin/webhook-endpoints/{id}', { id });
    // Its page must be gone before everything in view is read again.
    flushSync(() => navigate('/webhooks', { replace: true }));
    return 'The endpoint is deleted.';
  };
  return (
    <ActionDialog title="Delete the endpoint" confirmLabel="Delete" isDangerous onConfirm={remove}>
      <Note>Nothing more is sent to {url}, and its deliveries are forgotten. This cannot be undone.</Note>
    </ActionDialog>
  );
}
