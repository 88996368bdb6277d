import { NativeSelect, Text, TextInput } from '@mantine/core';
import { useInputState } from '@mantine/hooks';
import type { ChangeEvent, ReactNode } from 'react';
import type { Invitation, InvitationWithToken, Member, OrganisationRole } from '#client/generated/api.js';
import { ConfirmDialog } from '../../shared/confirm-dialog.js';
import { call } from '../api.js';
import type { DialogProps } from '../parts.js';
import { useScope } from '../scope.js';
import { announce } from '../toast.js';

const BUILT_IN_ROLES: Record<string, string> = {
  owner: 'Can do everything, also manage members.',
  billing: 'Can buy plans and credits, and gets the billing mail.',
  member: 'Can use the plan, and see usage and credits.',
};

export function nameOf({ email, userId }: Member): string {
  return email ?? userId ?? 'Unnamed member';
}

interface RoleFieldProps {
  roles: OrganisationRole[];
  value: string;
  onChange: (event: ChangeEvent) => void;
}

function RoleField({ roles, value, onChange }: RoleFieldProps): ReactNode {
  return (
    <NativeSelect
      label="Role"
      description={roles.find(({ key }) => key === value)?.description ?? BUILT_IN_ROLES[value]}
      inputWrapperOrder={['label', 'input', 'description']}
      data={roles.map(({ key, name }) => ({ value: key, label: name }))}
      {...{ value, onChange }}
    />
  );
}

interface InviteProps extends DialogProps {
  /** Those that the user may grant. */
  roles: OrganisationRole[];
  onInvited: (invitation: InvitationWithToken) => void;
}

export function InviteDialog({ roles, onInvited, onClose }: InviteProps): ReactNode {
  const { orgId } = useScope();
  const [email, setEmail] = useInputState('');
  const [role, setRole] = useInputState((roles.find(({ isDefault }) => isDefault) ?? roles[0])?.key ?? '');
  const invite = async (): Promise<void> =>
    onInvited(await call('POST /api/orgs/{id}/invitations', { orgId, id: orgId, email, role }));
  return (
    <ConfirmDialog title="Invite a member" confirmLabel="Invite" onConfirm={invite} onClose={onClose}>
      <TextInput
        label="Email"
        inputMode="email"
        autoComplete="off"
        required
        withAsterisk={false}
        data-autofocus
        value={email}
        onChange={setEmail}
      />
      <RoleField roles={roles} value={role} onChange={setRole} />
    </ConfirmDialog>
  );
}

export function RoleDialog({
  member,
  roles,
  onClose,
}: DialogProps & { member: Member; roles: OrganisationRole[] }): ReactNode {
  const { orgId } = useScope();
  const [role, setRole] = useInputState(member.role);
  const save = (): Promise<unknown> =>
    call('PATCH /api/orgs/{id}/members/{memberId}', { orgId, id: orgId, memberId: member.id, role });
  return (
    <ConfirmDialog title={`Role of ${nameOf(member)}`} confirmLabel="Save" onConfirm={save} onClose={onClose}>
      <RoleField roles={roles} value={role} onChange={setRole} />
    </ConfirmDialog>
  );
}

export function RemoveDialog({ member, onClose }: DialogProps & { member: Member }): ReactNode {
  const { orgId, org } = useScope();
  const remove = async (): Promise<void> => {
    await call('DELETE /api/orgs/{id}/members/{memberId}', { orgId, id: orgId, memberId: member.id });
    announce(`${nameOf(member)} is removed.`);
  };
  return (
    <ConfirmDialog
      title={`Remove ${nameOf(member)}?`}
      confirmLabel="Remove"
      isDangerous
      onConfirm={remove}
      onClose={onClose}
    >
      <Text size="sm">They can no longer use the plan or the credits of {org?.name}. What you pay stays the same.</Text>
    </ConfirmDialog>
  );
}

export function RevokeDialog({ invitation, onClose }: DialogProps & { invitation: Invitation }): ReactNode {
  const { orgId } = useScope();
  const revoke = async (): Promise<void> => {
    await call('DELETE /api/orgs/{id}/invitations/{invitationId}', { orgId, id: orgId, invitationId: invitation.id });
    announce('The invitation is revoked.');
  };
  return (
    <ConfirmDialog
      title="Revoke this invitation?"
      confirmLabel="Revoke"
      isDangerous
      onConfirm={revoke}
      onClose={onClose}
    >
      <Text size="sm">The link for {invitation.email} stops working.</Text>
    </ConfirmDialog>
  );
}
