import { Badge, Button, Group, TextInput } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import type { InvitationWithToken, Member, OrganisationRole } from '#client/generated/api.js';
import { counted, formatDate, labelOf } from '../../shared/format.js';
import { PagedList } from '../../shared/paged-list.js';
import { Panel } from '../../shared/panel.js';
import { Empty, ErrorState } from '../../shared/states.js';
import { useAnswer, usePages } from '../api.js';
import { DialogButton, Notice, Row, Rows } from '../parts.js';
import { linkTo } from '../place.js';
import { useScope } from '../scope.js';
import { InviteDialog, nameOf, RemoveDialog, RevokeDialog, RoleDialog } from './member-dialogs.js';
import { DeleteOrgDialog, LeaveOrgDialog, RenameOrgDialog } from './org-dialogs.js';

interface Roles {
  grantable: OrganisationRole[];
  mayGrant: (key: string) => boolean;
  roleName: (key: string) => string;
}

function rolesOf(all: OrganisationRole[] = []): Roles {
  const grantable = all.filter(({ isGrantable }) => isGrantable);
  return {
    grantable,
    mayGrant: (wanted) => grantable.some(({ key }) => key === wanted),
    roleName: (wanted) => all.find(({ key }) => key === wanted)?.name ?? labelOf(wanted),
  };
}

export function MembersView(): ReactNode {
  const { orgId, org, user, role, can } = useScope();
  const about = { orgId, id: orgId };
  const detail = useAnswer('GET /api/orgs/{id}', about).data;
  const members = usePages('GET /api/orgs/{id}/members', about);
  const allRoles = useAnswer('GET /api/orgs/{id}/roles', { ...about, limit: 1000 });
  const roles = rolesOf(allRoles.data?.data);
  const owners = members.data?.pages.flatMap(({ data }) => data).filter((member) => member.role === 'owner');
  const isLastOwner = role === 'owner' && !members.hasNextPage && (owners?.length ?? 1) === 1;
  const isFull = detail !== undefined && detail.memberLimit >= 0 && detail.memberCount >= detail.memberLimit;
  const room = detail && (detail.memberLimit < 0 ? '' : `. The plan allows ${detail.memberLimit}.`);
  return (
    <>
      <Panel
        title={org?.name}
        description={detail && `${counted(detail.memberCount, 'member')}${room}`}
        actions={
          <>
            {can('org:update') && (
              <DialogButton size="xs" dialog={(dialog) => <RenameOrgDialog {...dialog} />}>
                Rename
              </DialogButton>
            )}
            {user && !isLastOwner && (
              <DialogButton size="xs" dialog={(dialog) => <LeaveOrgDialog {...dialog} />}>
                Leave
              </DialogButton>
            )}
            {can('org:delete') && (
              <DialogButton size="xs" dialog={(dialog) => <DeleteOrgDialog {...dialog} />}>
                Delete
              </DialogButton>
            )}
          </>
        }
      >
        {!members.error && <ErrorState error={allRoles.error} onRetry={() => allRoles.refetch()} />}
        <PagedList pages={members} empty={<Empty title="No members" />}>
          {(items) => (
            <Rows>
              {items.map((member) => (
                <MemberRow key={member.id} {...{ member, roles }} isFixed={isLastOwner && member.id === user?.id} />
              ))}
            </Rows>
          )}
        </PagedList>
      </Panel>
      {can('members:invite') && <Invitations roles={roles} isFull={isFull} />}
    </>
  );
}

function MemberRow({ member, roles, isFixed }: { member: Member; roles: Roles; isFixed: boolean }): ReactNode {
  const { user, can } = useScope();
  const isSelf = member.id === user?.id;
  const actions = (
    <>
      <DialogButton
        size="xs"
        aria-label={`Change role of ${nameOf(member)}`}
        dialog={(dialog) => <RoleDialog member={member} roles={roles.grantable} {...dialog} />}
      >
        Change role
      </DialogButton>
      {!isSelf && (
        <DialogButton
          size="xs"
          aria-label={`Remove ${nameOf(member)}`}
          dialog={(dialog) => <RemoveDialog member={member} {...dialog} />}
        >
          Remove
        </DialogButton>
      )}
    </>
  );
  return (
    <Row
      title={
        <Group gap="xs">
          {nameOf(member)}
          {isSelf && <Badge color="gray">You</Badge>}
        </Group>
      }
      detail={`${roles.roleName(member.role)} · joined ${formatDate(member.joinedAt)}`}
      actions={can('members:manage') && roles.mayGrant(member.role) && !isFixed && actions}
    />
  );
}

function Invitations({ roles, isFull }: { roles: Roles; isFull: boolean }): ReactNode {
  const { orgId, can } = useScope();
  const invitations = usePages('GET /api/orgs/{id}/invitations', { orgId, id: orgId });
  const [made, setMade] = useState<InvitationWithToken>();
  const isMadeOpen = invitations.data?.pages[0]?.data.some(({ id }) => id === made?.id);
  const invite = (
    <DialogButton
      variant="filled"
      size="xs"
      dialog={(dialog) => <InviteDialog roles={roles.grantable} onInvited={setMade} {...dialog} />}
    >
      Invite a member
    </DialogButton>
  );
  return (
    <Panel title="Invitations" actions={!isFull && roles.grantable.length > 0 && invite}>
      {isFull && (
        <Notice
          color="yellow"
          title="The plan has no room for another member"
          actions={
            can('billing:manage') && (
              <Button variant="default" {...linkTo({ section: 'plans' })}>
                See plans
              </Button>
            )
          }
        >
          To invite someone, add seats, change the plan or remove a member.
        </Notice>
      )}
      {made && isMadeOpen && (
        <Notice color="green" title={`${made.email} is invited`} onDismiss={() => setMade(undefined)}>
          <TextInput
            label="You can also pass on this link. It is shown only now."
            labelProps={{ fw: 400 }}
            readOnly
            value={made.url}
            onFocus={(event) => event.target.select()}
          />
        </Notice>
      )}
      <PagedList pages={invitations} empty={!isFull && <Empty title="No open invitations" />}>
        {(items) => (
          <Rows>
            {items.map((invitation) => (
              <Row
                key={invitation.id}
                title={invitation.email}
                detail={`${roles.roleName(invitation.role)} · valid until ${formatDate(invitation.expiresAt)}`}
                actions={
                  roles.mayGrant(invitation.role) && (
                    <DialogButton
                      size="xs"
                      aria-label={`Revoke the invitation of ${invitation.email}`}
                      dialog={(dialog) => <RevokeDialog invitation={invitation} {...dialog} />}
                    >
                      Revoke
                    </DialogButton>
                  )
                }
              />
            ))}
          </Rows>
        )}
      </PagedList>
    </Panel>
  );
}
