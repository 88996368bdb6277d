import { Text, TextInput } from '@mantine/core';
import { useInputState } from '@mantine/hooks';
import type { ReactNode } from 'react';
import { ConfirmDialog } from '../../shared/confirm-dialog.js';
import { call } from '../api.js';
import { Aside, type DialogProps } from '../parts.js';
import { goTo } from '../place.js';
import { useScope } from '../scope.js';
import { announce } from '../toast.js';

const NAME_FIELD = { label: 'Name', required: true, withAsterisk: false, maxLength: 100, 'data-autofocus': true };

export function CreateOrgDialog({ onClose }: DialogProps): ReactNode {
  const [name, setName] = useInputState('');
  const create = async (): Promise<void> => {
    const org = await call('POST /api/orgs', { orgId: 'personal', name });
    goTo({ org: org.id, section: 'members' });
  };
  return (
    <ConfirmDialog title="New organisation" confirmLabel="Create" onConfirm={create} onClose={onClose}>
      <TextInput {...NAME_FIELD} value={name} onChange={setName} />
      <Aside>It has a plan and credits of its own, which its members share. You are its owner.</Aside>
    </ConfirmDialog>
  );
}

export function RenameOrgDialog({ onClose }: DialogProps): ReactNode {
  const { orgId, org } = useScope();
  const [name, setName] = useInputState(org?.name ?? '');
  const rename = (): Promise<unknown> => call('PATCH /api/orgs/{id}', { orgId, id: orgId, name });
  return (
    <ConfirmDialog title="Rename organisation" confirmLabel="Save" onConfirm={rename} onClose={onClose}>
      <TextInput {...NAME_FIELD} value={name} onChange={setName} />
    </ConfirmDialog>
  );
}

export function LeaveOrgDialog({ onClose }: DialogProps): ReactNode {
  const { orgId, org } = useScope();
  const leave = async (): Promise<void> => {
    await call('POST /api/orgs/{id}/leave', { orgId, id: orgId });
    announce(`You have left ${org?.name}.`);
    goTo({ org: 'personal', section: '' });
  };
  return (
    <ConfirmDialog title={`Leave ${org?.name}?`} confirmLabel="Leave" isDangerous onConfirm={leave} onClose={onClose}>
      <Text size="sm">You can no longer use its plan or its credits. To come back, you need a new invitation.</Text>
    </ConfirmDialog>
  );
}

export function DeleteOrgDialog({ onClose }: DialogProps): ReactNode {
  const { orgId, org } = useScope();
  const remove = async (): Promise<void> => {
    await call('DELETE /api/orgs/{id}', { orgId, id: orgId });
    announce(`${org?.name} is deleted.`);
    goTo({ org: 'personal', section: '' });
  };
  return (
    <ConfirmDialog
      title={`Delete ${org?.name}?`}
      confirmLabel="Delete"
      isDangerous
      onConfirm={remove}
      onClose={onClose}
    >
      <Text size="sm">Every member loses access, and this cannot be undone.</Text>
      <Aside>An organisation that has a subscription, credits or a debt cannot be deleted.</Aside>
    </ConfirmDialog>
  );
}
