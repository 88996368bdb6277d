import { Alert, Checkbox } from '@mantine/core';
import { useState, type ReactElement, type ReactNode } from 'react';
import type { ApiKey } from '#client/generated/admin.js';
import { keepKey } from '../admin-key.js';
import { call } from '../api.js';
import { Choice, Field } from '../parts/fields.js';
import { Note } from '../parts/text.js';
import { useScope } from '../scope.js';
import { ActionDialog } from '../shell/overlays.js';
import { ProductsField } from './products-field.js';
import { RotateDialog, SecretDialog } from './secrets.js';

type Access = 'some' | 'all' | 'admin';

const ACCESS: [Access, string][] = [
  ['some', 'Some products'],
  ['all', 'All products, also later ones'],
  ['admin', 'Admin: everything, with this console'],
];

export function CreateKeyDialog(): ReactNode {
  const [name, setName] = useState('');
  const [access, setAccess] = useState<Access>('some');
  const [products, setProducts] = useState<string[]>([]);
  const [allowDebt, setAllowDebt] = useState(false);
  const create = async (): Promise<ReactElement> => {
    const rights = { some: { products }, all: { products: ['*'] }, admin: { admin: true } }[access];
    const { key } = await call('POST /api/admin/keys', { name, allowDebt, ...rights });
    return <SecretDialog what="key" secret={key} />;
  };
  return (
    <ActionDialog
      title="Create a key"
      confirmLabel="Create"
      isDisabled={access === 'some' && products.length === 0}
      onConfirm={create}
    >
      <Field label="Name" description="What it is for." required data-autofocus value={name} onChange={setName} />
      <Choice label="Access" of={ACCESS} value={access} onChange={setAccess} />
      {access === 'some' && <ProductsField value={products} onChange={setProducts} />}
      <Checkbox
        label="Allow debt"
        description="By default, its reports are charged even when the credits have run out."
        radius="sm"
        checked={allowDebt}
        onChange={(event) => setAllowDebt(event.target.checked)}
      />
    </ActionDialog>
  );
}

export function RotateKeyDialog({ apiKey: { id, name } }: { apiKey: ApiKey }): ReactNode {
  const isOwn = useScope().session.operator.id === id;
  const rotate = async (overlapSeconds: string): Promise<string> => {
    const { key } = await call('POST /api/admin/keys/{id}/rotate', { id, overlapSeconds });
    // Otherwise the old key's end would sign the operator out before they have copied the new one.
    if (isOwn) keepKey(key);
    return key;
  };
  return <RotateDialog title={`Rotate ${name}`} what="key" rotate={rotate} />;
}

export function RevokeKeyDialog({ apiKey: { id, name } }: { apiKey: ApiKey }): ReactNode {
  const isOwn = useScope().session.operator.id === id;
  const revoke = async (): Promise<string> => {
    await call('DELETE /api/admin/keys/{id}', { id });
    return `${name} is revoked.`;
  };
  return (
    <ActionDialog title={`Revoke ${name}`} confirmLabel="Revoke" isDangerous onConfirm={revoke}>
      <Note>
        It stops working within five seconds, and so do the browser tokens that it minted. This cannot be undone.
      </Note>
      {isOwn && (
        <Alert color="yellow" py="sm">
          You are signed in with this key, and will be signed out.
        </Alert>
      )}
    </ActionDialog>
  );
}
