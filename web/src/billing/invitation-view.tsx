import { Button, Group, Paper, Stack, Text } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { isRefusal } from '#client/errors.js';
import type { Account, InvitationPreview } from '#client/generated/api.js';
import { formatDate } from '../shared/format.js';
import { useAction } from '../shared/queries.js';
import { Empty, ErrorState, explain, Loaded } from '../shared/states.js';
import { call } from './api.js';
import { Frame } from './frame.js';
import { Notice, Summary } from './parts.js';
import { goTo, type Place } from './place.js';
import { useCatalog } from './scope.js';
import { remember } from './session.js';
import { SignInButton } from './sign-in.js';
import { announce } from './toast.js';

interface InvitationProps {
  token: string;
  user: Account['user'] | undefined;
}

function leave(place: Partial<Place> = {}): void {
  remember('invitation', null);
  goTo({ section: '', ...place });
}

export function InvitationView({ token, user }: InvitationProps): ReactNode {
  const preview = useQuery({
    queryKey: ['invitation', token],
    queryFn: () => call('POST /api/orgs/invitations/preview', { token }),
  });
  return (
    <Frame title="Invitation" isNarrow>
      <Paper withBorder p="lg">
        {isRefusal(preview.error, 'not_found') || isRefusal(preview.error, 'invalid_request') ? (
          <Empty title="This invitation no longer works">
            It has expired, or was used, revoked or replaced. Ask whoever invited you for a new one.
            <Button variant="default" display="block" mx="auto" mt="md" onClick={() => leave()}>
              Go to billing
            </Button>
          </Empty>
        ) : (
          <Loaded query={preview}>{(invitation) => <Offer {...{ token, user, invitation }} />}</Loaded>
        )}
      </Paper>
    </Frame>
  );
}

function Offer({ token, user, invitation }: InvitationProps & { invitation: InvitationPreview }): ReactNode {
  const { orgName, roleName, inviterEmail, email, expiresAt } = invitation;
  const { brand } = useCatalog();
  const accept = useAction(async () => {
    const org = await call('POST /api/orgs/invitations/accept', { token, orgId: 'personal' }).catch(
      explain({
        limit_exceeded: `${orgName} has no room for another member. Ask its owner to make room, and try again.`,
      }),
    );
    announce(`You have joined ${orgName}.`);
    leave({ org: org.id });
  });
  const isInvited = user?.email === email;
  return (
    <Stack>
      <Text>
        {inviterEmail ? `${inviterEmail} invites you` : 'You are invited'} to join <b>{orgName}</b>. Its members share
        its plan and its credits.
      </Text>
      <Summary
        lines={[
          ['For', email],
          ['Valid until', formatDate(expiresAt)],
          ['Role', roleName],
        ]}
      />
      {!isInvited && (
        <Notice color={user ? 'yellow' : 'blue'} title={`Sign in as ${email} to accept`}>
          {user && `You are signed in as ${user.email ?? 'a user without a verified address'}. `}
          {!brand.signInUrl && 'Sign in to the app in this tab and open its billing page, or open this link again.'}
        </Notice>
      )}
      <ErrorState error={accept.error} />
      <Group justify="flex-end" gap="xs">
        <Button variant="default" onClick={() => leave()}>
          Not now
        </Button>
        {isInvited ? (
          <Button loading={accept.isRunning} onClick={() => void accept.run()}>
            Accept invitation
          </Button>
        ) : (
          <SignInButton />
        )}
      </Group>
    </Stack>
  );
}
